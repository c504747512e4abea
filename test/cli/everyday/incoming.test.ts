import { expect, test } from "vitest";
import { bareRemote, joined, published } from "../../support/hosts.js";
import { machine } from "../../support/machine.js";
import { config } from "../../support/repos/dotdrop.js";

const patches = ({ entries }) =>
  Object.fromEntries(
    entries.map(({ path, state, patch }) => [
      path,
      [state, ...patch.split("\n").filter((line) => /^[-+]/.test(line))],
    ]),
  );

/** A host with this repo applied, and a second clone from which changes can be pushed. */
async function withUpstream(files, flags = "") {
  const remote = bareRemote();
  const laptop = await machine();
  const repo = await laptop.addRepo("dots", files, `--trust ${flags}`);
  repo.git("remote", "add", "origin", remote.root);
  repo.git("push", "--quiet", "-u", "origin", "main");
  await laptop.ok("apply");
  laptop.outside.git("clone", "--quiet", remote.root, "other");
  const other = laptop.outside.folder("other");
  const push = (changes) => {
    other.fill(changes).commit();
    other.git("push", "--quiet");
  };
  return { laptop, repo, other, push };
}

test.each(["copy", "symlink", "hardlink"])(
  "it shows what a pull does, and changes nothing: %s",
  async (method) => {
    const files = { ".a": "1\n", ".same": "1\n", ".gone": "1\n" };
    const { laptop, repo, other, push } = await withUpstream(files, `--method ${method}`);
    expect(await laptop.dot("diff --incoming")).toMatchObject({ exit: 0, stdout: "" });
    other.remove(".gone");
    push({ ".a": "1\n2\n", ".config/new": "n\n", "README.md": "not deployed\n" });
    laptop.outside.folder("tmp").fill({});
    const before = [laptop.tree(), repo.git("rev-parse", "HEAD")];

    const env = { TMPDIR: laptop.outside.path("tmp") };
    expect(patches(await laptop.json("diff --incoming", { env }))).toEqual({
      "~/.a": ["outdated", "+2"],
      "~/.config/new": ["new", "+n"],
      "~/.gone": ["leftover"],
    });
    expect(await laptop.dot("diff --incoming --name-only ~/.config")).toMatchObject({
      exit: 1,
      stdout: "~/.config/new\n",
    });
    expect([laptop.tree(), repo.git("rev-parse", "HEAD")]).toEqual(before);
    expect(laptop.outside.folder("tmp").tree()).toEqual({});
    expect(await laptop.states()).toEqual({});
    await laptop.ok("pull");
    expect((await laptop.dot("diff --incoming")).exit).toBe(0);
  },
);

test("it renders templates with the arriving variables, and runs no arriving command", async () => {
  const manifest = (name, more = "") =>
    `vars: { name: ${name} }\ncommands: { old: echo old${more} }\nfiles:\n  ~/.t: { template: true }\n  ~/.u: { template: true }\n`;
  const files = { "dot.yaml": manifest("a"), ".t": "{{@@ name @@}} {{@@ old @@}}\n", ".u": "" };
  const { laptop, push } = await withUpstream(files);
  push({ "dot.yaml": manifest("b", ", evil: touch ~/ran"), ".u": "{{@@ evil @@}}" });

  const { stdout, stderr } = await laptop.dot("diff --incoming");
  expect(stdout).toContain("-a old\n+b old");
  expect(stdout).toMatch(/skipped +~\/.u: .*touch ~\/ran/);
  expect(stderr).toContain("the pull brings the command for evil");
  expect(laptop.exists("~/ran")).toBe(false);
});

test("local work is merged as a pull would, and each kind of conflict is named", async () => {
  const text = "1\n2\n3\n4\n5\n";
  const { laptop, repo, push } = await withUpstream({
    ".joined": text,
    ".clash": "1\n",
    ".edited": "1\n",
  });
  laptop.fill({ ".joined": `mine\n${text}`, ".clash": "mine\n" });
  await laptop.ok("save");
  repo.git("commit", "--quiet", "-m", "Mine", ".joined");
  laptop.write(".edited", "mine\n");
  push({ ".joined": `${text}theirs\n`, ".clash": "theirs\n", ".edited": "theirs\n" });

  const found = await laptop.json("diff --incoming");
  expect(patches(found)).toEqual({
    "~/.joined": ["outdated", "+theirs"],
    "~/.edited": ["conflict", "-1", "+theirs"],
  });
  expect(found.skipped.map(({ path }) => path)).toEqual(["~/.clash"]);
});

test.each([
  ["stow", { "vim/.vimrc": "1\n" }, { "vim/.vimrc": "2\n", "vim/.gvimrc": "n\n" }],
  [
    "dotdrop",
    {
      "config.yaml": config(["f_a: { src: a, dst: ~/.vimrc }", "f_p: { src: p, dst: ~/.p }"]),
      "dotfiles/a": "1\n",
      "dotfiles/p": "{{@@ _dotdrop_dotpath @@}}\n",
    },
    {
      "config.yaml": config([
        "f_a: { src: a, dst: ~/.vimrc }",
        "f_p: { src: p, dst: ~/.p }",
        "f_b: { src: b, dst: ~/.gvimrc }",
      ]),
      "dotfiles/a": "2\n",
      "dotfiles/b": "n\n",
    },
  ],
])("it reads a %s repo", async (layout, files, changes) => {
  const { laptop, push } = await withUpstream(files, `--layout ${layout}`);
  push(changes);
  expect(patches(await laptop.json("diff --incoming"))).toEqual({
    "~/.vimrc": ["outdated", "-1", "+2"],
    "~/.gvimrc": ["new", "+n"],
  });
});

test("an arriving secret is hidden unless it is asked for", async () => {
  const { laptop, remote } = await published({ "~/.netrc": "one\n" }, "--encrypt");
  const identity = ".config/dot/age.key";
  const env = { DOT_AGE_IDENTITY: laptop.path(identity) };
  const desktop = await joined(remote, "desktop", { env });
  laptop.write("~/.netrc", "two\n");
  await laptop.ok("sync --save");
  expect((await desktop.dot("diff --incoming")).stdout).not.toContain("two");
  expect((await desktop.dot("diff --incoming --reveal")).stdout).toContain("-one\n+two");
});

test("no remote, a remote that is away and a broken manifest are errors, and never `nothing`", async () => {
  const { laptop, repo, push } = await withUpstream({ ".a": "1\n" });
  push({ "dot.yaml": "fiels: {}\n" });
  expect((await laptop.json("diff --incoming")).error.message).toMatch(/^after a pull: .*fiels/);
  repo.git("remote", "set-url", "origin", laptop.outside.path("away"));
  expect((await laptop.json("diff --incoming")).error.code).toBe("unreachable");
  repo.git("remote", "remove", "origin");
  expect((await laptop.json("diff --incoming")).error.code).toBe("no-remote");
});
