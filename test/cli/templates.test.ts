import { expect, test } from "vitest";
import { machine } from "../support/machine.js";

/** A machine with a trusted repo in which each file under `~/t` is a template. */
async function templated(files, manifest = "") {
  const laptop = await machine({ "~/private": "not for templates\n" });
  const dotYaml = `files: { ~/t: { template: true } }\nvars: { email: me@example.org }\n${manifest}`;
  const repo = await laptop.addRepo("dotfiles", { "dot.yaml": dotYaml, ...files }, "--trust");
  return { laptop, repo };
}

const utf16 = (text) => Buffer.from(`\uFEFF${text}`, "utf16le");

test("encoding, line ends and other languages' braces survive rendering and saving", async () => {
  const forms = {
    crlf: (text) => Buffer.from(`\uFEFF${text.replaceAll("\n", "\r\n")}`),
    latin1: (text) => Buffer.from(text, "latin1"),
    mixed: (text) => Buffer.from(text.replace("\n", "\r\n")),
    utf16,
  };
  const text = (word, email) => `${word} {{{ {% x %} $\{#x}\n${email}\nend`;
  const all = (...args) =>
    Object.fromEntries(
      Object.entries(forms).map(([name, encode]) => [`t/${name}`, encode(text(...args))]),
    );
  const read = (folder) =>
    Object.fromEntries(Object.keys(all()).map((name) => [name, folder.bytes(name)]));
  const { laptop, repo } = await templated(all("é", "{{@@ email @@}}"));

  await laptop.ok("apply");
  expect(read(laptop)).toEqual(all("é", "me@example.org"));
  laptop.fill(all("ü", "me@example.org"));
  await laptop.ok("save");
  expect(read(repo)).toEqual(all("ü", "{{@@ email @@}}"));
});

test("includes and macros work, and a command runs only if it is used", async () => {
  const { laptop } = await templated(
    {
      "t/rc":
        "{%@@ from 'macros' import pair @@%}{%@@ include host ~ '.conf' @@%}{{@@ pair(used, used) if true else unused @@}}",
      "_templates/macros": "{%@@ macro pair(a, b) @@%}{{@@ a @@}}={{@@ b @@}}{%@@ endmacro @@%}",
      "_templates/laptop.conf": "{{@@ email @@}}\n",
    },
    "commands: { used: echo x | tee -a ~/used, unused: touch ~/unused }",
  );
  await laptop.ok("apply");
  expect(laptop.read("~/t/rc")).toBe("me@example.org\nx=x");
  expect([laptop.read("~/used"), laptop.exists("~/unused")]).toEqual(["x\n", false]);
});

test("a broken template is an error with its place, for that file alone", async () => {
  const { laptop } = await templated({
    "t/fine": "{{@@ email @@}}",
    "t/undefined": "\n\n{%@@ if emial == 'x' @@%}{%@@ endif @@%}",
    "t/inner": "{%@@ include 'part' @@%}",
    "t/unclosed": "\n{%@@ if true @@%}",
    "t/loop":
      "{%@@ for a in range(99999) @@%}{%@@ for b in range(99999) @@%}{%@@ endfor @@%}{%@@ endfor @@%}",
    "t/recursion": "{%@@ include 'itself' @@%}",
    "t/parent": "{%@@ include '../../private' @@%}",
    "t/linked": "{%@@ include 'link' @@%}",
    "_templates/part": "\n{{@@ env.NOT_SET @@}}",
    "_templates/itself": "{%@@ include 'itself' @@%}",
    "_templates/link": { link: "../../private" },
  });
  const { changes, skipped } = await laptop.json("apply");

  expect(changes).toEqual([{ path: "~/t/fine", action: "create" }]);
  expect(Object.fromEntries(skipped.map(({ path, reason }) => [path, reason]))).toEqual({
    "~/t/undefined": "~/dotfiles/t/undefined, line 3: emial is not defined",
    "~/t/inner": "~/dotfiles/_templates/part, line 2: env.NOT_SET is not defined",
    "~/t/unclosed": '~/dotfiles/t/unclosed, line 2: "if" is never closed',
    "~/t/loop": expect.stringContaining("does not come to an end"),
    "~/t/recursion": expect.stringContaining("does not come to an end"),
    "~/t/parent": expect.stringContaining("leads out of the repo"),
    "~/t/linked": expect.stringContaining("leads out of the repo"),
  });
});

const GITCONFIG = `[user]
  email = {{@@ email @@}}
{%@@ if os != 'plan9' @@%}
  pager = less
{%@@ else @@%}
  pager = p
{%@@ endif @@%}
[core]
  editor = vi
`;

test("save carries literal lines back, each to its own branch; a new line goes outside the if", async () => {
  const { laptop, repo } = await templated({ "t/git": GITCONFIG });
  await laptop.ok("apply");
  const edit = (text) =>
    text
      .replace("less", "less -R")
      .replace("  editor = vi\n", "")
      .replace("[user]", "# mine\n[user]");
  laptop.write("~/t/git", edit(laptop.read("~/t/git")));
  await laptop.ok("save");
  laptop.write("~/t/git", laptop.read("~/t/git").replace("[core]", "  name = Me\n[core]"));
  await laptop.ok("save");

  expect(repo.read("t/git")).toBe(edit(GITCONFIG).replace("[core]", "  name = Me\n[core]"));
  expect(await laptop.states()).toEqual({});
});

test("an edit to a generated line saves nothing, and says which line", async () => {
  const { laptop, repo } = await templated({ "t/git": GITCONFIG });
  await laptop.ok("apply");
  laptop.write("~/t/git", `# fine\n${laptop.read("~/t/git").replace("me@", "you@")}`);
  const { exit, stdout } = await laptop.dot("save");

  expect(exit).toBe(1);
  expect(stdout).toContain("line 3 comes from line 2, `email = {{@@ email @@}}`");
  expect(repo.read("t/git")).toBe(GITCONFIG);
});

test("an edit to a joined file goes to the fragments that it touches", async () => {
  const laptop = await machine();
  const repo = await laptop.addRepo("dotfiles", {
    "dot.yaml": 'files: { ~/all: { concat: "~/part-*" }, ~/part-2: { template: true } }',
    "part-1": "Host a\n  Port 1",
    "part-2": "Host b\n  User {{@@ host @@}}\n",
    "part-3": "untouched",
  });
  await laptop.ok("apply");
  expect(laptop.read("~/all")).toBe("Host a\n  Port 1\nHost b\n  User laptop\nuntouched");
  laptop.write("~/all", "Host a\n  Port 22\n  Port 23\nHost bb\n  User laptop\nuntouched");
  await laptop.ok("save ~/all");

  expect(["part-1", "part-2", "part-3"].map((name) => repo.read(name))).toEqual([
    "Host a\n  Port 22\n  Port 23\n",
    "Host bb\n  User {{@@ host @@}}\n",
    "untouched",
  ]);
});

test("volatile lines are no drift, whether changed, added or removed, and apply keeps them", async () => {
  const laptop = await machine();
  const repo = await laptop.addRepo("dotfiles", {
    "dot.yaml": 'files: { ~/rc: { volatile: ["^sort=", "^recent=", "^seen="] } }',
    rc: "sort=1\ncolour=red\nseen=1\nsize=1\n",
  });
  await laptop.ok("apply");
  laptop.write("~/rc", "sort=9\ncolour=red\nsize=1\nrecent=a\n");
  expect(await laptop.states()).toEqual({});

  repo.write("rc", "sort=1\ncolour=blue\nsize=1\n");
  expect(await laptop.states()).toEqual({ "~/rc": "outdated" });
  await laptop.ok("apply");
  expect(laptop.read("~/rc")).toBe("sort=9\ncolour=blue\nsize=1\nrecent=a\n");
});
