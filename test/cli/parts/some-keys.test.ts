import { expect, test } from "vitest";
import { joined, published, statesOn } from "../../support/hosts.js";
import { machine } from "../../support/machine.js";

const FILE = "~/.claude.json";
const TEXT = `{\r\n\t// mine\r\n\t"count": 1.50,\r\n\t"theme": "dark", // at night\r\n\t"account": { "name": "private-name" },\r\n}`;

async function tracked(text = TEXT, keys = "--key theme") {
  const laptop = await machine({ [FILE]: text });
  await laptop.ok(`track ${FILE} ${keys}`);
  return laptop;
}

const edit = (host, from, to, path = FILE) => host.write(path, host.read(path).replace(from, to));
const versions = async (host) => (await host.json(`history ${FILE}`)).versions.length;

test("the repo gets only the named key, and the other keys are no drift and no version", async () => {
  const laptop = await tracked();
  expect(JSON.parse(laptop.repo.read(".claude.json"))).toEqual({ theme: "dark" });
  expect(laptop.repo.read("dot.yaml")).toContain("part: keys");
  expect(laptop.read(FILE)).toBe(TEXT);

  laptop.write(FILE, '{"new":2,"theme":"dark"}');
  expect(await laptop.states()).toEqual({});
  expect(await versions(laptop)).toBe(1);
});

test("apply sets the key and leaves every other byte", async () => {
  const laptop = await tracked();
  laptop.repo.write(".claude.json", '{ "theme": "light" }');
  expect((await laptop.json("drift")).entries).toMatchObject([
    { state: "outdated", keys: ["theme"] },
  ]);
  await laptop.ok("apply");
  expect(laptop.read(FILE)).toBe(TEXT.replace("dark", "light"));
  expect(await laptop.states()).toEqual({});
});

test("drift and diff name the key and show no other; save takes only it back", async () => {
  const laptop = await tracked();
  laptop.write(FILE, TEXT.replace("dark", "light").replace("1.50", "7"));
  expect((await laptop.dot("drift")).stdout).toMatch(/edited here.*: theme/);
  const { stdout } = await laptop.dot("diff");
  expect(stdout).toContain("Keys: theme");
  expect(stdout).not.toMatch(/count|private-name/);

  await laptop.ok("save");
  expect(JSON.parse(laptop.repo.read(".claude.json"))).toEqual({ theme: "light" });
  expect(await laptop.states()).toEqual({});
});

test("a second --key adds to the first, a literal key wins, and a mapping brings all below it", async () => {
  const laptop = await tracked('{"a.b": 1, "a": {"b": 2}, "c": {"d": 3, "e": 4}}', "--key a.b");
  await laptop.ok(`track ${FILE} --key c`);
  expect(JSON.parse(laptop.repo.read(".claude.json"))).toEqual({ "a.b": 1, c: { d: 3, e: 4 } });
  expect(await laptop.states()).toEqual({});
});

test("a key that the repo drops is a leftover, and clean removes only it", async () => {
  const laptop = await tracked(TEXT, "--key theme --key count");
  laptop.repo.write(".claude.json", '{ "theme": "light" }');
  await laptop.ok("apply");
  expect((await laptop.json("drift")).entries).toMatchObject([
    { state: "leftover", keys: ["count"] },
  ]);
  await laptop.ok("clean");
  expect(laptop.read(FILE)).toBe(TEXT.replace("dark", "light").replace('\t"count": 1.50,\r\n', ""));
  expect(await laptop.states()).toEqual({});
});

test("a dropped key that was edited needs --force, and --keep lets it go", async () => {
  const laptop = await tracked(TEXT, "--key theme --key count");
  laptop.repo.write(".claude.json", '{ "theme": "dark" }');
  edit(laptop, "1.50", "9");
  expect((await laptop.dot("clean")).exit).toBe(1);
  await laptop.ok("clean --keep");
  expect(laptop.read(FILE)).toBe(TEXT.replace("1.50", "9"));
  expect(await laptop.states()).toEqual({});
});

test("undo takes back only the key, though the rest has changed since", async () => {
  const laptop = await tracked();
  laptop.repo.write(".claude.json", '{ "theme": "light" }');
  await laptop.ok("apply");
  edit(laptop, "1.50", "2");
  await laptop.ok("undo");
  expect(laptop.read(FILE)).toBe(TEXT.replace("1.50", "2"));
  expect(await laptop.states()).toEqual({ [FILE]: "outdated" });
});

test("undo does not overwrite a later edit of the key", async () => {
  const laptop = await tracked();
  laptop.repo.write(".claude.json", '{ "theme": "light" }');
  await laptop.ok("apply");
  edit(laptop, "light", "blue");
  expect((await laptop.dot("undo")).exit).not.toBe(0);
  expect(laptop.read(FILE)).toContain("blue");
});

test.each([
  ["untrack", TEXT],
  ["untrack --delete", TEXT.replace('\t"theme": "dark", // at night\r\n', "\t// at night\r\n")],
])("%s touches only the part", async (command, left) => {
  const laptop = await tracked();
  await laptop.ok(`${command} ${FILE}`);
  expect(laptop.read(FILE).replace("\t// at night\r\n", "")).toBe(
    left.replace("\t// at night\r\n", ""),
  );
  expect(await laptop.states()).toEqual({});
  expect((await laptop.dot(`restore ${FILE} --at 1`)).stderr).toContain("only a part of the file");
});

test("when the source is deleted, the leftover is the part and not the file", async () => {
  const laptop = await tracked('{ "a": 1, "theme": "dark" }');
  laptop.repo.remove(".claude.json");
  laptop.repo.write("dot.yaml", "");
  expect(await laptop.states()).toEqual({ [FILE]: "leftover" });
  await laptop.ok("clean");
  expect(laptop.read(FILE)).toBe('{ "a": 1 }');
});

test("restore puts back the key alone", async () => {
  const laptop = await tracked();
  laptop.write(FILE, '{"theme":"light","later":1}');
  await laptop.ok("save");
  await laptop.ok(`restore ${FILE} --at 1`);
  expect(laptop.read(FILE)).toBe('{"theme":"dark","later":1}');
});

test("another host keeps its own keys, and never sees this one's", async () => {
  const { remote, laptop } = await published({ [FILE]: TEXT }, "--key theme");
  const desktop = await joined(remote, "desktop", { files: { [FILE]: '{\n  "own": true\n}\n' } });
  expect(desktop.read(FILE)).toBe('{\n  "own": true,\n  "theme": "dark"\n}\n');
  const server = await joined(remote, "server");
  expect(JSON.parse(server.read(FILE))).toEqual({ theme: "dark" });

  const report = (await laptop.ok("report --format json")).stdout;
  expect([remote.git("log", "--all", "-p"), report, ...statesOn(remote)].join()).not.toContain(
    "private-name",
  );
});

test("a value that was there before dot is a conflict, not overwritten", async () => {
  const laptop = await machine({ [FILE]: TEXT });
  await laptop.addRepo("dots", {
    "dot.yaml": `files:\n  ${FILE}: { part: keys }\n`,
    ".claude.json": '{"theme":"red"}',
  });
  expect((await laptop.dot("apply")).exit).toBe(1);
  expect(laptop.read(FILE)).toBe(TEXT);
  await laptop.ok("apply --force");
  expect(laptop.read(FILE)).toBe(TEXT.replace("dark", "red"));
});

test("a target that does not parse is an error with its line, and is never written", async () => {
  const laptop = await tracked();
  const broken = '{\n  "theme": "x"\n  "next": 1\n}';
  laptop.write(FILE, broken);
  const { entries } = await laptop.json("drift");
  expect(entries).toMatchObject([
    { state: "error", error: { code: "unparsable", message: expect.stringContaining("line 3") } },
  ]);
  for (const command of [
    "apply --force",
    "save --force",
    `untrack --delete ${FILE}`,
    `restore ${FILE} --at 1`,
  ]) {
    expect((await laptop.dot(command)).exit).not.toBe(0);
    expect(laptop.read(FILE)).toBe(broken);
  }
});

test("what a program writes between the plan and the change stays", async () => {
  const laptop = await machine({ [FILE]: '{"theme":"dark"}' });
  const manifest = `actions:\n  rewrite: echo '{"state":1,"theme":"dark"}' > ~/.claude.json\nfiles:\n  ${FILE}: { part: keys, before: rewrite }\n`;
  const repo = await laptop.addRepo(
    "dots",
    { "dot.yaml": manifest, ".claude.json": '{"theme":"dark"}' },
    "--trust",
  );
  expect(await laptop.states()).toEqual({});
  repo.write(".claude.json", '{"theme":"light"}');
  await laptop.dot("apply");
  expect(JSON.parse(laptop.read(FILE)).state).toBe(1);
  await laptop.ok("apply");
  expect(JSON.parse(laptop.read(FILE))).toEqual({ state: 1, theme: "light" });
});

test("a part can be a template, and save carries an edit back into it", async () => {
  const laptop = await tracked(
    '{"theme": "dark", "host": "x", "rest": 1}',
    "--key theme --key host --template",
  );
  laptop.repo.write(".claude.json", '{\n  "host": "{{@@ host @@}}",\n  "theme": "dark"\n}\n');
  await laptop.ok("apply");
  expect(laptop.read(FILE)).toBe('{"theme": "dark", "host": "laptop", "rest": 1}');
  edit(laptop, "dark", "light");
  await laptop.ok("save");
  expect(laptop.repo.read(".claude.json")).toBe(
    '{\n  "host": "{{@@ host @@}}",\n  "theme": "light"\n}\n',
  );
});

test("a part can be encrypted, and its keys are then not named", async () => {
  const laptop = await tracked(TEXT, "--key theme --encrypt");
  expect(laptop.repo.read(".claude.json")).not.toContain("dark");
  edit(laptop, "dark", "light");
  expect((await laptop.json("drift")).entries).toMatchObject([{ state: "modified", keys: [] }]);
  await laptop.ok("apply --force");
  expect(laptop.read(FILE)).toBe(TEXT);
});

test.each([
  ["~/app.toml", "[ui]\nsize = 0x10 # hex\ntheme = 'dark'\n", "ui.theme"],
  ["~/app.yml", "ui:\n    size: 0x10 # hex\n    theme: dark\n", "ui.theme"],
  [
    "~/.config/kdeglobals",
    "[KDE][Sub Group]\nsize[$e]=1\n\n[General]\ntheme=dark\n",
    "General.theme",
  ],
  ["~/.gitconfig", '[user]\n\tname = me\n[color "ui"]\n\tTheme = dark ; why\n', "color.ui.theme"],
])("%s: a key is set and set back", async (path, text, key) => {
  const laptop = await machine({ [path]: text });
  await laptop.ok(["track", path, "--key", key]);
  expect(laptop.repo.read(path.slice(2))).not.toMatch(/size|name/);
  edit(laptop.repo, "dark", "light", path.slice(2));
  await laptop.ok("apply");
  expect(laptop.read(path)).toBe(text.replace("dark", "light"));
  await laptop.ok("undo");
  expect(laptop.read(path)).toBe(text);
});

test("bad input is refused with its cause, and nothing is stored", async () => {
  const laptop = await machine({
    [FILE]: TEXT,
    "~/notes": "some words\n",
    "~/d/a": "",
    "~/link": { link: ".claude.json" },
  });
  const codeOf = async (line) => (await laptop.json(line)).error?.code;
  expect((await laptop.dot(`track ${FILE} --key teme`)).stderr).toContain('did you mean "theme"?');
  expect(await codeOf("track ~/notes --key a")).toBe("unknown-format");
  expect(await codeOf("track ~/notes --key a --format json")).toBe("unparsable");
  expect(await codeOf("track ~/d --key a")).toBe("usage");
  expect(await codeOf("track ~/link --key theme")).toBe("not-a-file");
  expect((await laptop.json("list")).entries).toEqual([]);
});

test("no other command brings the rest of the file into a repo", async () => {
  const laptop = await tracked();
  const other = await laptop.addRepo("other", { ".keep": "" });
  expect((await laptop.json(`track ${FILE} --repo other`)).error.code).toBe("conversion");
  expect((await laptop.json(`track ${FILE} --create-only`)).error.code).toBe("conversion");
  await laptop.ok(`track ${FILE} --method symlink`);
  await laptop.ok(`track ${FILE} --for laptop`);
  for (const repo of [laptop.repo, other]) {
    repo.commit();
    expect(repo.git("log", "-p")).not.toContain("private-name");
  }
});

test("mv moves the whole file, and the part stays a part", async () => {
  const laptop = await tracked();
  await laptop.ok(`mv ${FILE} ~/moved.json`);
  expect(laptop.read("~/moved.json")).toBe(TEXT);
  expect(JSON.parse(laptop.repo.read("moved.json"))).toEqual({ theme: "dark" });
  expect(await laptop.states()).toEqual({});
});

test("a layout without parts says so", async () => {
  const laptop = await machine({ [FILE]: TEXT });
  await laptop.addRepo("stow", { "vim/.vimrc": "" }, "--layout stow");
  expect((await laptop.json(`track ${FILE} --key theme`)).error.code).toBe("unsupported");
});
