import { expect, test } from "vitest";
import { machine } from "../../../support/machine.js";

test("save takes edits, leaves what the repo changed, and needs --force for a conflict", async () => {
  const laptop = await machine({ edited: "1", pulled: "1", both: "1" });
  await laptop.ok("track edited pulled both");
  laptop.fill({ edited: "here", both: "here" });
  laptop.repo.fill({ pulled: "there", both: "there" });

  expect(await laptop.dot("save")).toMatchObject({ exit: 1 });
  expect(await laptop.states()).toEqual({ "~/pulled": "outdated", "~/both": "conflict" });
  await laptop.ok("save --force");
  expect(["edited", "pulled", "both"].map((name) => laptop.repo.read(name))).toEqual([
    "here",
    "there",
    "here",
  ]);
  await laptop.ok("undo");
  expect(laptop.repo.read("both")).toBe("there");
});

test.each(["symlink", "hardlink"])(
  "a %s is saved whether it was written through or replaced",
  async (method) => {
    const laptop = await machine({ through: "1", replaced: { content: "1", mode: 0o600 } });
    await laptop.ok(`track --method ${method} through replaced`);
    laptop.write("through", "2");
    laptop.replace("replaced", "2");
    expect(await laptop.states()).toEqual({ "~/through": "modified", "~/replaced": "modified" });

    await laptop.ok("save");

    expect(await laptop.states()).toEqual({});
    expect(laptop.repo.mode("replaced")).toBe(0o600);
    laptop.repo.write("replaced", "3");
    expect(laptop.read("replaced")).toBe("3");
  },
);

test("permissions that changed here are saved, for files and directories", async () => {
  const laptop = await machine({
    script: "",
    "d/private": { content: "", mode: 0o600 },
    later: "",
  });
  laptop.chmod("d", 0o700);
  await laptop.ok("track script d/private later");
  for (const [name, mode] of Object.entries({
    script: 0o755,
    "d/private": 0o640,
    d: 0o750,
    later: 0o600,
  }))
    laptop.chmod(name, mode);

  await laptop.ok("save script d later");

  expect(await laptop.states()).toEqual({});
  expect([laptop.repo.mode("script"), laptop.repo.mode("later")]).toEqual([0o755, 0o600]);
  const manifest = laptop.repo.read("dot.yaml");
  for (const line of [
    '~/d/private: { mode: "0640" }',
    '~/d: { mode: "0750" }',
    '~/later: { mode: "0600" }',
  ]) {
    expect(manifest).toContain(line);
  }
});

test("saving an edit keeps the executable bit that the repo gained meanwhile", async () => {
  const laptop = await machine({ script: "1" });
  await laptop.ok("track script");
  laptop.write("script", "2");
  laptop.repo.chmod("script", 0o755);

  await laptop.ok("save");

  expect([laptop.repo.read("script"), laptop.repo.mode("script")]).toEqual(["2", 0o755]);
});

test("orphans are adopted only when asked for, and a deleted file is never dropped unasked", async () => {
  const laptop = await machine({ "app/a": "", "app/b": "" });
  await laptop.ok("track app");
  laptop.write("app/new", "n");
  laptop.remove("app/b");

  expect((await laptop.json("save")).changes).toEqual([]);
  await laptop.ok("save --orphans");

  expect(laptop.repo.read("app/new")).toBe("n");
  expect(await laptop.states()).toEqual({ "~/app/b": "missing" });
});

test("save goes to the repo that wins the path", async () => {
  const laptop = await machine();
  const personal = await laptop.addRepo("personal", { ".gitconfig": "personal" });
  const work = await laptop.addRepo("work", { ".gitconfig": "work" });
  await laptop.ok("apply");
  laptop.write(".gitconfig", "edited");

  await laptop.ok("save");

  expect([personal.read(".gitconfig"), work.read(".gitconfig")]).toEqual(["personal", "edited"]);
});

test("neither save nor track flattens a template", async () => {
  const laptop = await machine();
  const source = "host = {{@@ host @@}}\n";
  const repo = await laptop.addRepo("r", {
    rc: source,
    "dot.yaml": "files: { rc: { template: true } }",
  });
  await laptop.ok("apply");
  expect((await laptop.json("track --encrypt rc")).error.code).toBe("conversion");
  laptop.write("rc", "host = other\n");

  for (const line of [
    "save --force",
    "track --force rc",
    "track --template rc",
    "track --method symlink rc",
  ]) {
    expect((await laptop.dot(line)).exit, line).not.toBe(0);
    expect([repo.read("rc"), laptop.read("rc")]).toEqual([source, "host = other\n"]);
  }
});

test("volatile lines stay out of the repo when an edit is saved", async () => {
  const laptop = await machine();
  const repo = await laptop.addRepo("r", {
    rc: "a=1\nsort=1\n",
    "dot.yaml": "files: { rc: { volatile: ^sort= } }",
  });
  await laptop.ok("apply");
  laptop.write("rc", "a=2\nsort=9\n");

  await laptop.ok("save");

  expect([repo.read("rc"), laptop.read("rc")]).toEqual(["a=2\nsort=1\n", "a=2\nsort=9\n"]);
  expect(await laptop.states()).toEqual({});
});

test("an edit to an assembled file reaches its fragment, in the repo and on disk", async () => {
  const laptop = await machine();
  const repo = await laptop.addRepo("r", {
    ".ssh/config-10-a": "Host a\n  Port 1\n  User me\n",
    ".ssh/config-20-b": "Host b\n",
    "dot.yaml": 'method: hardlink\nfiles: { ~/.ssh/config: { concat: "config-??-*" } }',
  });
  await laptop.ok("apply");
  laptop.write(".ssh/config", laptop.read(".ssh/config").replace("Port 1", "Port 2"));

  await laptop.ok("save");

  expect(repo.read(".ssh/config-10-a")).toBe("Host a\n  Port 2\n  User me\n");
  expect(await laptop.states()).toEqual({});
});
