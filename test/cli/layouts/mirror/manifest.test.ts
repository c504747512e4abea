import { expect, test } from "vitest";
import { machine } from "../../../support/machine.js";

const managed = async (host) => (await host.json("list")).entries.map(({ path }) => path);

test("reserved names are not deployed from the top, and litter from nowhere", async () => {
  const laptop = await machine();
  const names = [
    "README.md",
    "LICENSE",
    ".gitignore",
    ".github/ci.yml",
    ".env",
    "_templates/a",
    "_packages/x/apt.txt",
    "_profiles/README",
    "a/.DS_Store",
    "a/b~",
    "a/README.md",
    "_home/.gitignore",
  ];
  await laptop.addRepo("r", Object.fromEntries(names.map((name) => [name, ""])));

  expect(await managed(laptop)).toEqual(["~/.gitignore", "~/a/README.md"]);
});

test("an ignored file is neither deployed, nor a leftover, nor an orphan", async () => {
  const laptop = await machine({ "app/lock.json": "", "app/stray": "" });
  const repo = await laptop.addRepo("r", { "app/rc": "", "app/old.bak": "", "app/keep.bak": "" });
  await laptop.ok("apply");

  repo.write(
    "dot.yaml",
    'ignore: ["*.bak", "!keep.bak"]\nfiles: { ~/app: { whole: true, ignore: [/lock.json] } }',
  );

  expect(await laptop.states()).toEqual({ "~/app/stray": "orphan" });
  expect(await managed(laptop)).not.toContain("~/app/old.bak");
});

test("one repo's .dotfiles.ignore holds for all, and makes their directories whole", async () => {
  const laptop = await machine({ ".vim/stray": "", ".vim/deep/spell/en.spl": "", "at-home": "" });
  await laptop.addRepo("a", {
    ".dotfiles.ignore": "\uFEFF# why\r\n.dotfiles.ignore\r\n\r\n*.local\r\nspell/*.spl\r\n",
  });
  await laptop.addRepo("b", { ".vim/vimrc": "", ".vim/vimrc.local": "" });

  expect(await laptop.states()).toEqual({ "~/.vim/vimrc": "new", "~/.vim/stray": "orphan" });
});

test("the files of a submodule deploy, and an empty one is an error, not an absence", async () => {
  const laptop = await machine();
  const repo = await laptop.addRepo("r", {
    ".gitmodules": '[submodule "p"]\n\tpath = .vim/p\n',
    ".vim/p/a.vim": "",
  });
  await laptop.ok("apply");

  repo.remove(".vim/p/a.vim");

  expect(await laptop.states()).toEqual({ "~/.vim/p/a.vim": "error" });
});

test("a file's method outranks the repo's, which outranks the manifest's", async () => {
  const laptop = await machine();
  const files = {
    "dot.yaml": "method: hardlink\nfiles: { own: { method: copy }, log: { link: /dev/null } }",
    own: "",
    rest: "",
  };
  await laptop.addRepo("r", files, "--method symlink");

  expect((await laptop.json("list")).entries).toMatchObject([
    { path: "~/log" },
    { method: "copy" },
    { method: "symlink" },
  ]);
  await laptop.ok("apply");
  expect(laptop.link("log")).toBe("/dev/null");
});

test("a repo that is deployed elsewhere takes its ~ along", async () => {
  const laptop = await machine();
  const target = laptop.outside.folder("target").fill({});
  await laptop.addRepo(
    "r",
    { "dot.yaml": "files: { ~/rc: { template: true } }", rc: "{{@@ 1 + 1 @@}}" },
    `--target ${target.root}`,
  );

  await laptop.ok("apply");

  expect(target.read("rc")).toBe("2");
});

test("a mode means the same however it is typed, and a key in either Unicode form", async () => {
  const laptop = await machine();
  const modes = { a: "600", b: "0600", c: '"0600"', d: "0o600", é: "600" };
  const keys = Object.entries(modes).map(
    ([name, mode]) => `  ~/${name.normalize("NFD")}: { mode: ${mode} }\n`,
  );
  const sources = Object.fromEntries(Object.keys(modes).map((name) => [name, ""]));
  await laptop.addRepo("r", { "dot.yaml": `files:\n${keys.join("")}`, ...sources });

  await laptop.ok("apply");

  for (const name of Object.keys(modes)) expect(laptop.mode(name), name).toBe(0o600);
});

const TYPED =
  "# café\nignore: ['*.bak']      # lined up\n\nfiles:\n    # mine\n    ~/a: {mode: 0600}\n";

test.each([
  ["UTF-8", (text) => Buffer.from(text)],
  ["a BOM and CRLF", (text) => Buffer.from(`\uFEFF${text.replaceAll("\n", "\r\n")}`)],
  ["UTF-16", (text) => Buffer.from(`\uFEFF${text}`, "utf16le")],
  ["Latin-1", (text) => Buffer.from(text, "latin1")],
])(
  "a manifest in %s is read, and keeps all that was typed when dot adds to it",
  async (_, encode) => {
    const laptop = await machine({ "b/c": "" });
    const repo = await laptop.addRepo("r", { "dot.yaml": encode(TYPED), a: "", "a.bak": "" });

    await laptop.ok("track b");

    expect(repo.bytes("dot.yaml")).toEqual(encode(`${TYPED}    ~/b: { whole: true }\n`));
    expect(await managed(laptop)).toEqual(["~/a", "~/b/c"]);
  },
);

test("an edit to an anchored key does not reach the keys that share it", async () => {
  const laptop = await machine();
  await laptop.addRepo("r", {
    "dot.yaml": "files:\n  a: &private { mode: 600 }\n  b: *private\n",
    a: "",
    b: "",
  });
  await laptop.ok("apply");
  laptop.chmod("a", 0o400);

  await laptop.ok("save");

  expect([await laptop.states(), laptop.mode("b")]).toEqual([{}, 0o600]);
});

const levels = Array.from(
  { length: 9 },
  (_, n) => `  l${n + 1}: &l${n + 1} [${`*l${n},`.repeat(9)}]`,
);

test.each(
  [
    [
      "files:\n  ~/a: { tempalte: true }",
      'r/dot.yaml, line 2: unknown key "tempalte"',
      'did you mean "template"?',
    ],
    ["method: simlink", "line 1", 'did you mean "symlink"?'],
    ["files:\n  ~/a:\n    mode: 999", "line 3", "octal"],
    ["files:\n\t~/a: {}", "line 2", "spaces"],
    ["files:\n  a: {}\n  a: {}", 'line 3: the key "a" appears twice', "join"],
    [
      "actions: { plugins: x }\nafter_apply: [plugin]",
      'no action "plugin"',
      'did you mean "plugins"?',
    ],
    ["files: { a: { volatile: ['('] } }", '"volatile"', "regular expression"],
    ["files: { a: { link: b, template: true } }", "cannot be both", "keep one"],
    ["files: { a: { volatile: '' } }", '"volatile"', "every line"],
    ["files:\n  $HOME/a: {}", 'line 2: "$HOME/a"', "write ~"],
    ["files:\n  a: { when: os == 'macos' }", 'line 2: os is never "macos"', '"darwin"'],
    ["files:\n  a:\n    when: os in ['linux', 'ubuntu']", 'os is never "ubuntu"', "`distro`"],
    ["files: { a: { when: arch != 'x86_64' } }", 'arch is never "x86_64"', '"x64"'],
    ["files:\n  a:\n    apply_if: ! command -v x", "line 3: YAML takes ! for a tag", "quotes"],
    ["ignore:\n  - !keep.bak", "line 2: YAML takes !keep.bak for a tag", "quotes"],
    ["\nignore: *.bak", "line 2: *.bak is read as an alias", "quote"],
    ["vars: { python: 3.10 }", "YAML reads 3.10 as the number 3.1", '"3.10"'],
    ["vars:\n  red: #ff0000", 'line 2: the variable "red" has no value', "quotes"],
    [Buffer.from("vars: { a: \xc8\xe2\xe0\xed }", "latin1"), "nor Latin-1", "as UTF-8"],
    ["recipients: [me]", '"recipients"', "age1"],
    [`vars:\n  l0: &l0 [x]\n${levels.join("\n")}`, "aliases", "fewer"],
    [`vars: ${"[".repeat(50_000)}`, "nested deeper", "flatten"],
    [`#${" ".repeat(9 * 1024 * 1024)}`, "8 MiB", "smaller"],
  ].map(([text, message, hint]) => ({ text, message, hint })),
)("a bad manifest says: $message", async ({ text, message, hint }) => {
  const laptop = await machine();
  const repo = await laptop.addRepo("r", { a: "" });
  repo.write("dot.yaml", text);

  const { exit, stderr } = await laptop.dot("apply");

  expect([exit, laptop.exists("a")]).toEqual([2, false]);
  expect(stderr).toContain(message);
  expect(stderr).toContain(hint);
});

test("a key or an include that leads nowhere gets a warning", async () => {
  const laptop = await machine();
  const manifest = `
files:
  ~/.gitconfg: { template: true }
  ~/.vim/*.vim: { method: symlink }
  ~/.gitconfig: { template: true }
  ~/.variant: { template: true }
  ~/.gone: { mode: "0700" }
  ~/.logs: { when: "true" }
  ~/.logs/a: { link: /dev/null }
profiles:
  portable: {}
  work: { include: [protable, graphical] }
`;
  const files = { "dot.yaml": manifest, ".gitconfig": "", "_profiles/work/.variant": "" };
  await laptop.addRepo("r", files);

  expect((await laptop.ok("apply")).stderr.trimEnd().split("\n")).toEqual([
    expect.stringContaining("the settings of ~/.gitconfg reach no file"),
    expect.stringContaining("not a pattern"),
    expect.stringContaining('"protable", which is not defined; write "portable"'),
  ]);
});
