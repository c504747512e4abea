import { expect, test } from "vitest";
import { bareMachine } from "../../support/fake-managers.js";
import { machine } from "../../support/machine.js";

const crlf = (text) => text.replaceAll("\n", "\r\n");

/** How editors save a text: each with its way of reading it back. */
const SAVINGS = {
  "a BOM and CRLF": [(text) => Buffer.from(`\uFEFF${crlf(text)}`), "utf-8"],
  "UTF-16": [(text) => Buffer.from(`\uFEFF${crlf(text)}`, "utf16le"), "utf-16le"],
  "big-endian UTF-16": [(text) => Buffer.from(`\uFEFF${text}`, "utf16le").swap16(), "utf-16be"],
  "Latin-1 and blank lines": [(text) => Buffer.from(`\n${text}\n\n`, "latin1"), "latin1"],
};

/** Each repo wants `~/.a` alone, but only if its first file is read rightly. */
const REPOS = {
  "dot.yaml": { "dot.yaml": "# café\nignore:\n  - .b\n", ".a": "a", ".b": "b" },
  ".env": {
    ".env": "# café\nOTHER=1\nKEY=a\n",
    "dot.yaml": "files:\n  ~/.a: { template: true }\n",
    ".a": "{{@@ env.KEY @@}}",
  },
  "dotdrop's config": {
    "config.yaml":
      "# café\nconfig:\n  dotpath: dotfiles\ndotfiles:\n  f_a:\n    src: a\n    dst: ~/.a\nprofiles:\n  laptop:\n    dotfiles:\n    - f_a\n",
    "dotfiles/a": "a",
    "dotfiles/b": "b",
  },
  "shallow-backup's config": {
    "dotfiles/.config/shallow-backup.json":
      '{\n  "backup_path": "~/café",\n  "dotfiles": {\n    ".a": {}\n  },\n  "config_mapping": {}\n}\n',
    "dotfiles/.a": "a",
    "dotfiles/.b": "b",
  },
  ".dotfilesrc": { ".dotfilesrc": "# café\n[dotfiles]\nignore = ['b']\n", a: "a", b: "b" },
  ".stowrc": { ".stowrc": "--ignore=\\.b\n--target=~\n", "p/.a": "a", "p/.b": "b" },
  "stow's ignore list": { "p/.stow-local-ignore": "\\.b\n# café\n", "p/.a": "a", "p/.b": "b" },
};

test.each(Object.keys(REPOS))("%s means the same however it is saved", async (format) => {
  const [[name, text]] = Object.entries(REPOS[format]);
  const [[first]] = Object.values(SAVINGS);
  const laptop = await machine();
  const repo = await laptop.addRepo("dots", { ...REPOS[format], [name]: first(text) }, "--trust");
  await laptop.ok("apply ~/.a");
  expect(laptop.read("~/.a")).toBe("a");

  for (const [saving, [save]] of Object.entries(SAVINGS)) {
    repo.write(name, save(text));
    const { "~/.dotfilesrc": _, ...states } = await laptop.states("--all");
    expect(states, saving).toEqual({ "~/.a": "ok" });
  }
});

test.each([
  ["dot.yaml", "untrack ~/.a"],
  ["dotdrop's config", "track ~/.c"],
  ["shallow-backup's config", "track ~/.c"],
  [".dotfilesrc", "track ~/.config/c"],
])("%s keeps its encoding and line ends when dot writes to it", async (format, line) => {
  const [[name, text]] = Object.entries(REPOS[format]);
  const laptop = await machine({ "~/.c": "c", "~/.config/c": "c" });
  const repo = await laptop.addRepo("dots", REPOS[format]);

  for (const [saving, [save, encoding]] of Object.entries(SAVINGS)) {
    repo.write(name, save(text));
    await laptop.ok(line);
    const written = new TextDecoder(encoding).decode(repo.bytes(name));
    expect(repo.bytes(name), saving).not.toEqual(save(text));
    expect(repo.bytes(name)[0] > 0x7f, `${saving}: the BOM`).toBe(save(text)[0] > 0x7f);
    expect(written, saving).toContain("café");
    expect(new Set(written.match(/\r?\n/g)).size, saving).toBe(1);
    expect(written.includes("\r"), saving).toBe(save(text).includes("\r"));
    await laptop.ok("undo");
  }
});

test("a package list means the same however it is saved, and is written back that way", async () => {
  const laptop = await bareMachine();
  laptop.npmHas({ eslint: "1.0.0", yarn: "1.0.0" });
  await laptop.ok("packages save");

  for (const [saving, [save, encoding]] of Object.entries(SAVINGS)) {
    const list = "_packages/laptop/npm.txt";
    laptop.repo.write(list, save("# café\neslint\n"));
    expect(await laptop.packageStates(), saving).toEqual(["extra npm yarn"]);
    await laptop.ok("packages save");
    const written = new TextDecoder(encoding).decode(laptop.repo.bytes(list));
    expect(written, saving).toMatch(/# café(\r?\n)eslint\1\n*yarn\1/);
  }
});

test("a list on stdin means the same however it is saved", async () => {
  const laptop = await machine({ "~/.a": "", "~/café": "" });
  for (const [saving, [save]] of Object.entries(SAVINGS)) {
    const result = await laptop.json("track --stdin --dry-run", { input: save(".a\n~/café\n") });
    expect(result, saving).toMatchObject({ changes: [{ path: "~/.a" }, { path: "~/café" }] });
  }
});

test('mode: 600, 0600, 0o600 and "0600" are the same', async () => {
  const modes = ["600", "0600", "0o600", '"0600"'];
  const manifest = `files:\n${modes.map((mode, n) => `  ~/f${n}: { mode: ${mode} }\n`).join("")}`;
  const laptop = await machine();
  await laptop.addRepo("dots", { "dot.yaml": manifest, f0: "", f1: "", f2: "", f3: "" });
  await laptop.ok("apply");
  expect(modes.map((_, n) => laptop.mode(`~/f${n}`))).toEqual(Array(4).fill(0o600));
});

test("a path may be relative, start with ~, end in a slash, or be in either Unicode form", async () => {
  const laptop = await machine({ "~/.config/café/rc": "" });
  await laptop.ok("track ~/.config/café");
  const [decomposed, absolute] = ["café".normalize("NFD"), laptop.path("~/.config/café/")];

  for (const typed of ["café/", "../.config/./café", `~/.config/${decomposed}/rc`, absolute]) {
    const { entries } = await laptop.json(["drift", "--all", typed], { cwd: "~/.config" });
    expect(entries, typed).toMatchObject([{ path: "~/.config/café/rc", state: "ok" }]);
  }
});

test.each([
  ["# ignore\rignore: [.b]\r", /carriage returns/],
  ["# caf\xe9\nignore: [.\xc3\xa9]\n", /line 1 is not UTF-8/],
])("a manifest that could only be misread is refused: %j", async (text, cause) => {
  const laptop = await machine();
  const repo = await laptop.addRepo("dots", { ".b": "b" });
  repo.write("dot.yaml", Buffer.from(text, "latin1"));
  expect((await laptop.json("apply")).error?.message).toMatch(cause);
});
