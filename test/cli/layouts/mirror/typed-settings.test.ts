import { expect, test } from "vitest";
import { machine } from "../../../support/machine.js";

test("variables mean and print what was typed", async () => {
  const laptop = await machine();
  const manifest = `
vars: { gui: no, dark: On, size: 11.0, font: { sizes: [9.0, 10] } }
files: { ~/.rc: { template: true }, ~/.gui: { when: gui }, ~/.dark: { when: dark == true and gui == 'no' } }
`;
  const template =
    "{%@@ if not gui @@%} \t\n{{@@ gui @@}} {{@@ size @@}} {{@@ size + 1 @@}} {{@@ vars.font.sizes @@}} {{@@ env.V @@}}\n  {%@@ endif @@%} \n";
  await laptop.addRepo("dots", {
    "dot.yaml": manifest,
    ".env": 'V="a\\"b \\\\ #c"\n',
    ".rc": template,
    ".gui": "",
    ".dark": "",
  });
  await laptop.ok("apply");
  expect(laptop.read("~/.rc")).toBe('no 11.0 12.0 [9.0, 10] a"b \\ #c\n');
  expect(await laptop.states("--all")).toEqual({ "~/.dark": "ok", "~/.rc": "ok" });
  await laptop.ok("untrack ~/.dark");
  expect(laptop.read("~/dots/dot.yaml")).toContain("size: 11.0");
});

test("a pattern may be a whole path, however home is written", async () => {
  const laptop = await machine();
  const manifest = `ignore: ["$HOME/.a", "\${HOME}/.b", "${laptop.home}/.c", ./.d]\nfiles: { ~/.e: { ignore: [~/.e/f] } }`;
  await laptop.addRepo("dots", {
    "dot.yaml": manifest,
    ".a": "",
    ".b": "",
    ".c": "",
    ".d": "",
    ".e/f": "",
    ".e/g": "",
  });
  expect(await laptop.states()).toEqual({ "~/.e/g": "new" });
});

test("a setting that would be lost is named, with its cause", async () => {
  const laptop = await machine();
  const repo = await laptop.addRepo("dots", { "dot.yaml": "", ".netrc": "{{@@ env.A @@}}" });
  for (const [files, cause] of [
    [{ "dot.yaml": 'files: { ~/.netcr: { mode: "0600" } }' }, "~/.netcr reach no file"],
    [
      { "dot.yaml": 'files: { ~/.shh: { mode: "0700" } }', ".ssh/config": "" },
      "~/.shh reach no file",
    ],
    [{ "dot.yaml": "files: { ~/.netrc: { link_dir: true } }" }, "a setting for directories"],
    [{ "dot.yaml": 'ignore: "*.bak, *.tmp"' }, "write a list"],
    [{ "dot.yaml": 'ignore: ["*.{bak,tmp}"]' }, "braces"],
    [{ "dot.yaml": "ignore: [“x”]" }, "typographic quotes"],
    [{ "dot.yaml": "files:\n\u00a0\u00a0~/.netrc: {}\n" }, "line 2: column 1 holds a no-break"],
    [{ "dot.yaml": "method:\u00a0copy\n" }, "line 1: column 8 holds a no-break"],
    [
      { "dot.yaml": "files: { ~/.netrc: { template: true } }", ".env": 'B=1\nA="open\n' },
      ".env, line 2",
    ],
    [{ "dot.yml": "method: symlink\n" }, "only dot.yaml is read"],
  ]) {
    repo.fill(files);
    const { stdout, stderr } = await laptop.dot("drift");
    expect(stdout + stderr).toContain(cause);
  }
});

test.each(["", "config:\n  dotpath: dotfiles\n"])(
  "a dotdrop config cut to %j is an error, and nothing is a leftover",
  async (text) => {
    const laptop = await machine();
    const config =
      "config: {}\ndotfiles: { f: { src: rc, dst: ~/.rc } }\nprofiles: { laptop: { dotfiles: [f] } }\n";
    const repo = await laptop.addRepo("dots", { "config.yaml": config, "dotfiles/rc": "1" });
    await laptop.ok("apply");
    repo.write("config.yaml", text);
    expect((await laptop.json("clean")).error.code).toBe("config");
    expect(laptop.read("~/.rc")).toBe("1");
  },
);
