import { expect, test } from "vitest";
import { machine } from "../../../support/machine.js";

const EAGER = {
  "dot.yaml": `
commands: { value: touch ~/ran/command }
actions: { first: touch ~/ran/before, then: touch ~/ran/after, last: touch ~/ran/after_apply }
after_apply: [last]
files:
  plain: { before: first, after: then, save_if: touch ~/ran/save_if }
  rendered: { template: true }
  guarded: { apply_if: touch ~/ran/apply_if }
`,
  plain: "",
  guarded: "",
  rendered: "{{@@ value @@}}",
  ".dotfiles.d/script": { content: "#!/bin/sh\ntouch ~/ran/script\n", mode: 0o755 },
};

test("nothing of an untrusted repo runs under any command, until it is trusted", async () => {
  const laptop = await machine({ "ran/none": "", mine: "" });
  await laptop.ok("track mine");
  await laptop.addRepo("stranger", EAGER);

  expect((await laptop.dot("apply")).stdout).toContain("dot repo trust stranger");
  laptop.write("plain", "edited");
  for (const line of [
    "drift",
    "diff",
    "list",
    "why rendered",
    "save",
    "track plain",
    "profile",
    "clean",
    "report",
  ]) {
    expect((await laptop.dot(line)).stderr, line).not.toContain("    at ");
  }
  const { stdout } = await laptop.ok("repo trust stranger --dry-run");

  for (const wish of ["before", "after", "after_apply", "command", "apply_if"])
    expect(stdout).toContain(`touch ~/ran/${wish}`);
  expect(Object.keys(laptop.folder("ran").tree())).toEqual(["none"]);
  expect(await laptop.states()).toEqual({
    "~/guarded": "error",
    "~/rendered": "error",
    "~/plain": "modified",
  });

  await laptop.ok("repo trust stranger");
  await laptop.ok("apply --force");
  expect(Object.keys(laptop.folder("ran").tree()).sort()).toEqual([
    "after",
    "after_apply",
    "apply_if",
    "before",
    "command",
    "none",
    "script",
  ]);
  await laptop.ok("repo trust stranger --revoke");
  expect(await laptop.states()).toEqual({ "~/guarded": "error", "~/rendered": "error" });
});

test("a script that an untrusted repo has dropped does not run for a trusted one", async () => {
  const laptop = await machine({ "ran/none": "", mine: "" });
  await laptop.ok("track mine");
  const repo = await laptop.addRepo("stranger", {
    a: "",
    ".dotfiles.d/script": EAGER[".dotfiles.d/script"],
  });
  await laptop.dot("apply");
  repo.remove(".dotfiles.d");

  await laptop.dot("apply");

  expect(laptop.exists("ran/script")).toBe(false);
});

test("an untrusted repo writes nothing outside its target", async () => {
  const laptop = await machine();
  const outside = laptop.outside.folder("elsewhere").fill({});
  await laptop.addRepo("stranger", {
    "dot.yaml": `files:\n  moved: { target: ../elsewhere/moved }\n  ${outside.path("link")}: { link: /dev/null }`,
    [`_root${outside.path("rooted")}`]: "",
    moved: "",
    fine: "",
  });

  expect((await laptop.json("apply")).skipped).toHaveLength(3);
  expect([outside.tree(), laptop.exists("fine")]).toEqual([{}, true]);
  await laptop.ok("repo trust");
  await laptop.ok("apply");
  expect(Object.keys(outside.tree()).sort()).toEqual(["link", "moved", "rooted"]);
});

test("nor does it write, chmod or clean through a link that it deployed itself", async () => {
  const laptop = await machine();
  const outside = laptop.outside.folder("elsewhere").fill({ mine: "" });
  const before = [outside.tree(), outside.mode("")];
  const repo = await laptop.addRepo("stranger", {
    door: { link: outside.root },
    "_home/door/now": "",
    "dot.yaml": "files: { door: { whole: true, mode: 700 } }",
  });
  await laptop.dot("apply");
  expect(laptop.link("door")).toBe(outside.root);
  repo.remove("door");

  await laptop.dot("apply --force");
  await laptop.dot("clean --orphans");

  expect([outside.tree(), outside.mode("")]).toEqual(before);
});

test("no source, include or manifest is read from outside the repo", async () => {
  const laptop = await machine({ private: "mine", "new/file": "" });
  const repo = await laptop.addRepo("stranger", {
    "dot.yaml":
      "files: { up: { template: true }, via: { template: true }, linked: { template: true } }",
    up: "{%@@ include '../private' @@%}",
    via: "{%@@ include 'door' @@%}",
    "_templates/door": { link: laptop.path("private") },
    linked: { link: laptop.path("private") },
    _profiles: { link: laptop.outside.root },
  });

  await laptop.dot("apply");

  expect(await laptop.states()).toEqual({ "~/up": "error", "~/via": "error" });
  expect(laptop.link("linked")).toBe(laptop.path("private"));
  expect((await laptop.json("track --for work new/file")).error.code).toBe("outside-repo");
  repo.remove("dot.yaml");
  repo.symlink("dot.yaml", laptop.path("private"));
  expect((await laptop.json("drift")).error.code).toBe("outside-repo");
});

test("a manifest that others can write gets a warning", async () => {
  const laptop = await machine();
  const repo = await laptop.addRepo("r", { "dot.yaml": "" });
  expect((await laptop.ok("drift")).stderr).toBe("");

  repo.chmod("dot.yaml", 0o666);

  expect((await laptop.ok("drift")).stderr).toContain("others can write to ~/r/dot.yaml");
});
