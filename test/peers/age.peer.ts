import { execFileSync } from "node:child_process";
import { randomBytes } from "node:crypto";
import { expect, test } from "vitest";
import { machine } from "../support/machine.js";

const run = (program, args, input = undefined) =>
  execFileSync(program, args, { input, stdio: "pipe" });

test.each([0, 1, 65_536, 200_000])(
  "age decrypts a file of %i bytes, for each recipient",
  async (size) => {
    const content = randomBytes(size);
    const laptop = await machine({ secret: content });
    run("age-keygen", ["-o", laptop.path("other.key")]);
    const other = run("age-keygen", ["-y", laptop.path("other.key")])
      .toString()
      .trim();
    const repo = await laptop.addRepo("r", { "dot.yaml": `recipients: [${other}]` });

    await laptop.ok("track --encrypt secret");

    for (const identity of [".config/dot/age.key", "other.key"]) {
      expect(
        run("age", ["-d", "-i", laptop.path(identity), repo.path("secret")]).equals(content),
      ).toBe(true);
    }
  },
);

test("dot deploys what age encrypted, with or without armor, by an identity from age-keygen", async () => {
  const laptop = await machine();
  const identity = laptop.path("own.key");
  laptop.env.DOT_AGE_IDENTITY = identity;
  run("age-keygen", ["-o", identity]);
  await laptop.addRepo("r", {
    "dot.yaml": "files: { ~/d: { encrypt: true } }",
    "d/binary": run("age", ["-e", "-i", identity], "one"),
    "d/armored": run("age", ["-e", "-a", "-i", identity], "two"),
  });

  await laptop.ok("apply");

  expect([laptop.read("d/binary"), laptop.read("d/armored")]).toEqual(["one", "two"]);
});
