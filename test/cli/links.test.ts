import { describe, expect, test } from "vitest";
import { machine } from "../support/machine.js";

function isLinked(laptop, repo, name) {
  return laptop.link(name) === repo.path(name) || laptop.lstat(name).ino === repo.lstat(name).ino;
}

describe.each(["symlink", "hardlink"])("%s", (method) => {
  async function linked(files = { ".rc": "1\n" }, home = {}) {
    const laptop = await machine(home);
    const repo = await laptop.addRepo("dots", { ".stays": "s", ...files }, `--method ${method}`);
    await laptop.dot("apply");
    return { laptop, repo };
  }

  test("an identical file is linked without a question, and a different one is a conflict", async () => {
    const { laptop, repo } = await linked(
      { ".same": "1", ".other": "2" },
      { ".same": "1", ".other": "mine" },
    );
    expect(isLinked(laptop, repo, ".same")).toBe(true);
    expect(laptop.read(".other")).toBe("mine");
    expect(await laptop.states()).toEqual({ "~/.other": "conflict" });
  });

  test("an edit through the link is modified, does not fail apply, and is ok once committed", async () => {
    const { laptop, repo } = await linked();
    laptop.write(".rc", "2\n");
    expect(await laptop.states()).toEqual({ "~/.rc": "modified" });
    await laptop.ok("apply");
    expect((await laptop.dot("diff")).stdout).toContain("-1\n+2");

    repo.commit();
    expect(await laptop.states()).toEqual({});
    expect(
      (await laptop.json("history ~/.rc")).versions.filter(({ version }) => version),
    ).toHaveLength(2);
  });

  test("save accepts an edit through the link, and apply --force by name takes one back", async () => {
    const { laptop, repo } = await linked();
    laptop.write(".rc", "2\n");
    await laptop.ok("save");
    expect(await laptop.states()).toEqual({});

    laptop.write(".rc", "3\n");
    await laptop.ok("apply --force ~/.rc");
    expect([laptop.read(".rc"), isLinked(laptop, repo, ".rc")]).toEqual(["2\n", true]);
    await laptop.ok("undo");
    expect([laptop.read(".rc"), isLinked(laptop, repo, ".rc")]).toEqual(["3\n", true]);
  });

  test("an editor that saves by rename makes it modified, and save links it again", async () => {
    const { laptop, repo } = await linked();
    laptop.replace(".rc", "2\n");
    expect(await laptop.states()).toEqual({ "~/.rc": "modified" });
    await laptop.ok("save");
    expect([repo.read(".rc"), isLinked(laptop, repo, ".rc")]).toEqual(["2\n", true]);
  });

  test("a pull that replaces the source is never a conflict", async () => {
    const { laptop, repo } = await linked();
    repo.replace(".rc", "2\n");
    repo.commit();
    expect(await laptop.states()).toEqual(method === "hardlink" ? { "~/.rc": "outdated" } : {});
    await laptop.ok("apply");
    expect([laptop.read(".rc"), isLinked(laptop, repo, ".rc")]).toEqual(["2\n", true]);
  });

  test.each([
    ["a copy", "method: copy", "{{@@ 1 + 1 @@}}\n"],
    ["a template", "template: true", "2\n"],
  ])(
    "when it becomes %s the link is replaced, and nothing is written through it",
    async (_, setting, output) => {
      const { laptop, repo } = await linked({ ".rc": "{{@@ 1 + 1 @@}}\n" });
      repo.write("dot.yaml", `files:\n  ~/.rc: { ${setting} }\n`);
      expect(await laptop.states()).toEqual({ "~/.rc": "unlinked" });
      await laptop.ok("apply");
      expect([laptop.read(".rc"), repo.read(".rc"), isLinked(laptop, repo, ".rc")]).toEqual([
        output,
        "{{@@ 1 + 1 @@}}\n",
        false,
      ]);
    },
  );

  test("tracking it again changes nothing", async () => {
    const { laptop, repo } = await linked();
    expect(await laptop.json("track ~/.rc")).toMatchObject({ changes: [] });
    expect([repo.link(".rc"), repo.read(".rc")]).toEqual([null, "1\n"]);
  });

  test("a private file stays private, in the repo too", async () => {
    const { laptop, repo } = await linked({
      ".rc": "1",
      "dot.yaml": 'files:\n  ~/.rc: { mode: "0600" }\n',
    });
    expect([laptop.mode(".rc"), repo.mode(".rc")]).toEqual([0o600, 0o600]);
    expect(await laptop.states()).toEqual({});
  });

  test("restore rebuilds it when the repo is gone", async () => {
    const { laptop, repo } = await linked();
    repo.remove("");
    await laptop.dot("restore ~/.rc --at 1");
    expect([laptop.link(".rc"), laptop.read(".rc")]).toEqual([null, "1\n"]);
  });

  test("a source that is itself a symlink is deployed as that link", async () => {
    const { laptop } = await linked({ ".alias": { link: ".stays" } });
    expect(laptop.link(".alias")).toBe(".stays");
    expect(await laptop.states()).toEqual({});
  });
});

test("changing the method converts in place, and undo converts back", async () => {
  const laptop = await machine({ ".rc": "1" });
  await laptop.ok("track ~/.rc");
  const kind = () =>
    laptop.link(".rc") ? "symlink" : laptop.lstat(".rc").nlink > 1 ? "hardlink" : "copy";
  const methods = ["symlink", "hardlink", "copy", "hardlink", "symlink", "copy"];
  for (const method of methods) {
    await laptop.ok(`track --method ${method} ~/.rc`);
    expect([kind(), laptop.read(".rc"), await laptop.states()]).toEqual([method, "1", {}]);
  }
  for (const method of methods.reverse().slice(1)) {
    await laptop.ok("undo");
    expect([kind(), laptop.read(".rc")]).toEqual([method, "1"]);
  }
});

test("a link where a copy is wanted is unlinked", async () => {
  const laptop = await machine({ ".elsewhere": "1", ".rc": { link: ".elsewhere" } });
  await laptop.addRepo("dots", { ".rc": "1" });
  expect(await laptop.states()).toEqual({ "~/.rc": "unlinked" });
});

test("a hard link across file systems is an error that suggests another method", async ({
  skip,
}) => {
  const laptop = await machine();
  const far = laptop.folder(`/dev/shm/dot-test-${process.pid}`);
  if (!laptop.exists("/dev/shm") || laptop.lstat("/dev/shm").dev === laptop.lstat("~").dev)
    skip("no second file system");
  try {
    far.fill({ ".rc": "1" });
    await laptop.ok(`repo add ${far.root} --method hardlink`);
    const { exit, stdout } = await laptop.dot("apply");
    expect(exit).toBe(1);
    expect(stdout).toContain("`copy` or `symlink`");

    await laptop.ok("repo move ~/near");
    await laptop.ok("apply");
    expect([laptop.lstat(".rc").nlink, far.exists("")]).toEqual([2, false]);
  } finally {
    if (far.exists("")) far.remove("");
  }
});
