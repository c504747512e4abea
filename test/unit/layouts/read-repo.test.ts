import { expect, test } from "vitest";
import { readRepo } from "../../../src/layouts/read-repo.js";

test("a layout without an editor refuses edits, and says where to make them", async () => {
  const layout = { recognises: () => true, read: async () => ({ entries: [] }), storesModes: true };
  const repo = { name: "castle", layout: "small", path: "~/castle", target: "~" };

  const contents = await readRepo(layout, repo, { profile: { name: "laptop" } });

  await expect(contents.edit()).rejects.toMatchObject({
    code: "unsupported",
    hint: "make this change by hand in ~/castle",
  });
});
