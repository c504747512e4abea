import { expect, test } from "vitest";
import { joined, published } from "../../support/hosts.js";
import { machine } from "../../support/machine.js";

const RC = "~/.bashrc";
const block = (name, body, mark = "#") =>
  `${mark} >>> dot: ${name} >>>\n${body}${mark} <<< dot: ${name} <<<\n`;
const withBlock = (body) => ({ "dot.yaml": `files:\n  ${RC}: { part: block }\n`, ".bashrc": body });

test("track --block adds an empty block, and save takes what is written into it", async () => {
  const laptop = await machine({ [RC]: "distro\n" });
  await laptop.ok(`track --block ${RC}`);
  expect(laptop.read(RC)).toBe(`distro\n${block("main", "")}`);

  laptop.write(RC, `top\n${block("main", "alias a=b\n")}installer\n`);
  expect(await laptop.states()).toEqual({ [RC]: "modified" });
  await laptop.ok("save");
  expect(laptop.repo.read(".bashrc")).toBe("alias a=b\n");
  laptop.write(RC, `${block("main", "alias a=b\n")}all else is new\n`);
  expect(await laptop.states()).toEqual({});
});

test("a block that the user has marked is taken, and reaches another host's own file", async () => {
  const { remote } = await published({ [RC]: `debian\n${block("main", "mine\n")}` }, "--block");
  const desktop = await joined(remote, "desktop", { files: { [RC]: "fedora\r\n" } });
  expect(desktop.read(RC)).toBe(`fedora\n${block("main", "mine\n")}`.replaceAll("\n", "\r\n"));
  expect(await desktop.states()).toEqual({});
});

test("the markers are comments of the file's language", async () => {
  const laptop = await machine({ "~/.vimrc": "", "~/init.lua": "" });
  await laptop.ok("track --block ~/.vimrc ~/init.lua");
  expect([laptop.read("~/.vimrc"), laptop.read("~/init.lua")]).toEqual([
    block("main", "", '"'),
    block("main", "", "--"),
  ]);
});

test("each repo has its own block, which is saved, updated and removed alone", async () => {
  const laptop = await machine({ [RC]: "distro\n" });
  const home = await laptop.addRepo("home", withBlock("h\n"));
  const work = await laptop.addRepo("work", withBlock("w\n"));
  await laptop.ok("apply");
  expect(laptop.read(RC)).toBe(`distro\n${block("home", "h\n")}${block("work", "w\n")}`);

  laptop.write(RC, laptop.read(RC).replace("\nh\n", "\nh2\n"));
  work.write(".bashrc", "w2\n");
  await laptop.ok("merge");
  expect([home.read(".bashrc"), work.read(".bashrc")]).toEqual(["h2\n", "w2\n"]);

  await laptop.ok(`untrack --delete --repo home ${RC}`);
  expect(laptop.read(RC)).toBe(`distro\n${block("work", "w2\n")}`);
  expect(await laptop.states()).toEqual({});
});

test("a second repo's block is added by track, and an edit of the first stays an edit", async () => {
  const laptop = await machine({ [RC]: block("main", "m\n") });
  await laptop.ok(`track --block ${RC}`);
  await laptop.addRepo("work", { ".keep": "" });
  laptop.write(RC, block("main", "edited\n"));
  await laptop.ok(`track --block --repo work ${RC}`);
  expect(laptop.read(RC)).toBe(block("main", "edited\n") + block("work", ""));
  expect(await laptop.states(RC)).toEqual({ [RC]: "modified" });
});

test("a block that its repo drops is a leftover, and clean and undo touch only it", async () => {
  const laptop = await machine({ [RC]: "distro\n" });
  const repo = await laptop.addRepo("home", withBlock("h\n"));
  await laptop.ok("apply");
  repo.remove(".bashrc");
  repo.write("dot.yaml", "");
  expect(await laptop.states()).toEqual({ [RC]: "leftover" });
  await laptop.ok("clean");
  expect(laptop.read(RC)).toBe("distro\n");
  laptop.write(RC, "newer\n");
  await laptop.ok("undo");
  expect(laptop.read(RC)).toBe(`newer\n${block("home", "h\n")}`);
});

test("a block that is deleted by hand is missing, and apply brings it back", async () => {
  const laptop = await machine({ [RC]: "distro\n" });
  await laptop.addRepo("home", withBlock("h\n"));
  await laptop.ok("apply");
  laptop.write(RC, "upgraded\n");
  expect(await laptop.states()).toEqual({ [RC]: "missing" });
  await laptop.ok("apply");
  expect(laptop.read(RC)).toBe(`upgraded\n${block("home", "h\n")}`);
});

test.each([
  ["no end", "a\n# >>> dot: home >>>\nh\n", 2],
  ["no start", "a\nh\n# <<< dot: home <<<\n", 3],
  ["a cut marker", "# >>> dot: home >>>\nh\n# <<< dot: home\n", 3],
  ["a twin", block("home", "h\n").repeat(2), 4],
])("a block with %s is an error, and is never written", async (_, text, line) => {
  const laptop = await machine({ [RC]: text });
  await laptop.addRepo("home", withBlock("new\n"));
  expect((await laptop.json("drift")).entries[0].error.message).toContain(`line ${line}`);
  expect((await laptop.dot("apply --force")).exit).toBe(1);
  expect(laptop.read(RC)).toBe(text);
});

test("a block can be a template", async () => {
  const laptop = await machine({ [RC]: `distro\n${block("main", "a\n")}` });
  await laptop.ok(`track --block --template ${RC}`);
  laptop.repo.write(".bashrc", "on {{@@ host @@}}\na\n");
  await laptop.ok("apply");
  laptop.write(RC, laptop.read(RC).replace("\na\n", "\nb\n"));
  await laptop.ok("save");
  expect(laptop.read(RC)).toBe(`distro\n${block("main", "on laptop\nb\n")}`);
  expect(laptop.repo.read(".bashrc")).toBe("on {{@@ host @@}}\nb\n");
});

test("a file that is managed whole does not become a block", async () => {
  const laptop = await machine({ [RC]: "all\n" });
  await laptop.ok(`track ${RC}`);
  expect((await laptop.dot(`track --block ${RC}`)).stderr).toContain("dot untrack");
  expect(laptop.repo.read(".bashrc")).toBe("all\n");
});
