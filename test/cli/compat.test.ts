import { expect, test } from "vitest";
import { machine } from "../support/machine.js";

const DOTDROP = {
  "config.yaml": `config:
  dotpath: dotfiles
dotfiles:
  f_vimrc: { src: vimrc, dst: ~/.vimrc }
  f_zshrc: { src: zshrc, dst: ~/.zshrc }
profiles:
  home: { dotfiles: [f_vimrc] }
  work: { dotfiles: [f_vimrc, f_zshrc] }
`,
  "dotfiles/vimrc": "set number\n",
  "dotfiles/zshrc": "bindkey -v\n",
};

const CFG = "--cfg=~/dd/config.yaml";

async function withDotdrop() {
  const laptop = await machine();
  return { laptop, repo: laptop.folder("~/dd").fill(DOTDROP) };
}

test("a look through --cfg, or a dry run, leaves no trace", async () => {
  const { laptop } = await withDotdrop();
  const before = laptop.tree(/^$/);

  expect((await laptop.json(`${CFG} files -p work`)).entries).toHaveLength(2);
  expect((await laptop.ok(`profiles -c ~/dd/config.yaml`)).stdout).toMatch(/home.*work/s);
  expect(await laptop.dot(`compare ${CFG} -p home`)).toMatchObject({ exit: 1 });
  expect((await laptop.json(`install -dV ${CFG} -pwork`)).changes).toContainEqual(
    expect.objectContaining({ path: "~/.zshrc" }),
  );
  expect(laptop.tree(/^$/)).toEqual(before);
});

test("dotdrop's verbs, as its users type them", async () => {
  const { laptop, repo } = await withDotdrop();
  const dotdrop = (line) => laptop.dot(`${CFG} --profile=work ${line}`);
  laptop.write("~/.vimrc", "mine\n");
  expect(await dotdrop("install -n")).toMatchObject({ exit: 1 });
  expect(await dotdrop("install -f")).toMatchObject({ exit: 0 });

  laptop.fill({ "~/.vimrc": "set list\n", "~/.zshrc": "edited\n", "~/.exrc": "set ai\n" });
  const { stdout } = await dotdrop("compare --files=~/.vimrc");
  expect(stdout).toContain("set list");
  expect(stdout).not.toContain("edited");
  expect(await dotdrop("update -f ~/.vimrc")).toMatchObject({ exit: 0 });
  expect(await dotdrop("import -l absolute ~/.exrc")).toMatchObject({ exit: 0 });
  expect(await dotdrop("remove -f -k f_zshrc")).toMatchObject({ exit: 0 });

  expect(repo.read("dotfiles/vimrc")).toBe("set list\n");
  expect(laptop.link("~/.exrc")).toContain("dd/dotfiles/");
  expect(await laptop.states("--all")).toEqual({ "~/.exrc": "ok", "~/.vimrc": "ok" });
  expect((await laptop.json("update -p home")).error.hint).toContain("dot profile home");
});

test("the flags of jbernard/dotfiles stand in place of a verb", async () => {
  const laptop = await machine({
    "~/old/vimrc": "set number\n",
    "~/old/exrc": "",
    "~/.zshrc": "z\n",
  });
  expect(await laptop.dot("-R ~/old -c")).toMatchObject({ exit: 1 });
  await laptop.ok("-R ~/old --sync .vimrc", { cwd: "~/old" });
  expect(await laptop.states()).toEqual({ "~/.exrc": "new" });

  await laptop.ok("-sf");
  await laptop.ok("-a ~/.zshrc");
  await laptop.ok("--remove ~/.exrc");
  await laptop.ok("--move ~/new");
  expect(laptop.link("~/.zshrc")).toBe(laptop.path("~/new/zshrc"));
  expect((await laptop.json("-l")).entries.map(({ path }) => path)).toEqual([
    "~/.vimrc",
    "~/.zshrc",
  ]);

  await laptop.ok("--unsync");
  expect([laptop.link("~/.zshrc"), laptop.read("~/.zshrc")]).toEqual([null, "z\n"]);
});

test("add and status take our own flags too, and any name after --", async () => {
  const laptop = await machine({ "~/-n": "dash\n" });
  await laptop.ok("add --method symlink -- -n");

  expect(laptop.link("~/-n")).not.toBeNull();
  expect((await laptop.json("status -a")).entries).toMatchObject([{ path: "~/-n", state: "ok" }]);
});

test("shallow-backup's flags work on a repo of our own", async () => {
  const laptop = await machine({ "~/.vimrc": "set number\n" });
  await laptop.ok("--add-dot ~/.vimrc");
  laptop.write("~/.vimrc", "set list\n");
  await laptop.ok("--backup-dots --no-splash");
  await laptop.ok("--new-path=~/moved");
  await laptop.ok(`--remote ${laptop.outside.path("remote.git")}`);

  expect(laptop.read("~/moved/.vimrc")).toBe("set list\n");
  expect(laptop.folder("~/moved").git("remote", "get-url", "origin")).toContain("remote.git");
});

test.each([
  ["--destroy-backup", "dot repo remove"],
  ["--delete-config", "dot repo remove"],
  ["install -t", "dot apply --root"],
  ["--sync --check", "one at a time"],
  ["install --cfg", "--cfg <value>"],
  ["import --link=hard x", "link_children"],
  ["-f", "dot --help"],
  ["apply -d", "--help"],
])("dot %s is refused with a next step", async (line, hint) => {
  const laptop = await machine();

  expect(await laptop.dot(line)).toMatchObject({ exit: 2, stderr: expect.stringContaining(hint) });
  expect(laptop.tree()).toEqual({});
});

test("their words stay out of the main help, and have help of their own", async () => {
  const laptop = await machine();

  expect((await laptop.ok("--help")).stdout).not.toMatch(/listfiles|--backup-/);
  expect((await laptop.ok("install --help")).stdout).toContain("`install` is `dot apply`");
});

test("without any config, each tool's usual place is the repo", async () => {
  const laptop = await machine({ "~/Dotfiles/vimrc": "set number\n" });
  await laptop.ok("--sync");
  expect(laptop.link("~/.vimrc")).toBe(laptop.path("~/Dotfiles/vimrc"));

  const desktop = await machine({
    "~/shallow-backup/dotfiles/.zshrc": "bindkey -v\n",
    "~/shallow-backup/packages/npm_list.txt": "",
  });
  await desktop.ok("--reinstall-dots");
  expect(desktop.read("~/.zshrc")).toBe("bindkey -v\n");
});

test("shallow-backup's earlier spellings are not taken for short flags", async () => {
  const laptop = await machine({ "~/.vimrc": "set number\n" });
  await laptop.ok("--add_dot ~/.vimrc");
  laptop.write("~/.vimrc", "set list\n");
  await laptop.ok("-backup-dots -no-splash");

  expect(laptop.repo.read(".vimrc")).toBe("set list\n");
  expect((await laptop.ok("-show")).stdout).toContain("~/.vimrc");
  expect((await laptop.ok("--new_path ~/moved")).stderr).toContain("backup_path");
});
