import { describe, expect, test } from "vitest";
import { bareRemote, joined, script } from "../../support/hosts.js";
import { machine } from "../../support/machine.js";
import { deployed, REPOS } from "../../support/repos/rcm.js";

async function applied(files, home = {}, flags = "") {
  const host = await machine(home);
  const repo = await host.addRepo(".dotfiles", files, flags);
  await host.ok("apply");
  return { host, repo };
}

test.each(Object.entries(REPOS))("apply gives rcup's home: %s", async (_, { files, home }) => {
  const { host } = await applied(files, {}, "--trust");

  expect(deployed(host)).toEqual(home);
  expect(await host.states()).toEqual({});
});

describe("recognising", () => {
  test.each([
    ["rcm", { "host-laptop/rcrc": "", vimrc: "" }, {}],
    ["rcm", { "tag-work/vimrc": "" }, {}],
    ["rcm", { "hooks/post-up": "", vimrc: "" }, {}],
    ["rcm", { "tag-work/vimrc": "", ".dot-notes": "untracked .netrc\n" }, {}],
    ["rcm", { vimrc: "" }, { "~/.rcrc": "DOTFILES_DIRS=~/repo\n" }],
    ["mirror", { ".rcrc": "", ".vimrc": "" }, { "~/.rcrc": "DOTFILES_DIRS=~/repo\n" }],
    ["mirror", { "dot.yaml": "", rcrc: "" }, {}],
    ["stow", { "tag-tools/.ctags": "", "vim/.vimrc": "" }, {}],
    ["dotfilesrc", { ".dotfilesrc": "[dotfiles]\n", rcrc: "" }, {}],
  ])("%s: %j", async (layout, files, home) => {
    const host = await machine(home);
    host.folder("~/repo").fill(files);

    expect((await host.json("repo add ~/repo")).repo.layout).toBe(layout);
  });

  test("discover follows DOTFILES_DIRS", async () => {
    const host = await machine({ "~/.rcrc": "DOTFILES_DIRS=~/odd/place\n", "~/odd/place/a": "" });

    expect((await host.json("repo discover")).repos).toMatchObject([
      { path: "~/odd/place", layout: "rcm" },
    ]);
  });
});

describe("the rcrc", () => {
  const files = { rcrc: "TAGS=own\n", "tag-own/a": "", "tag-home/b": "", "tag-named/c": "" };

  test("$RCRC comes before ~/.rcrc, and that before the repo's", async () => {
    const host = await machine({ "~/.rcrc": "TAGS=home", "~/named": "TAGS=named" });
    await host.addRepo("dots", files);
    const listed = async (env) => (await host.json("list", { env })).entries.map((it) => it.path);

    expect(await listed({ RCRC: host.path("named") })).toEqual(["~/.c", "~/.rcrc"]);
    expect(await listed({})).toEqual(["~/.b", "~/.rcrc"]);
    host.remove("~/.rcrc");
    expect(await listed({})).toEqual(["~/.a", "~/.rcrc"]);
  });

  test("before trust, code that sets TAGS leaves only the tags' files unknown", async () => {
    const host = await machine();
    const rcrc = 'EXCLUDES=rcrc\nTAGS="$(touch ~/ran; echo x)"\n';
    await host.addRepo("dots", { rcrc, a: "", b: "", "tag-x/b": "", "tag-y/c": "" });

    expect(await host.states()).toEqual({ "~/.a": "new", "~/.b": "error", "~/.c": "error" });
    expect((await host.dot("repo trust --dry-run")).stdout).toContain("code in ~/dots/rcrc");
    expect(host.exists("~/ran")).toBe(false);
    await host.ok("repo trust");
    expect(await host.states()).toEqual({ "~/.a": "new", "~/.b": "new" });
  });

  test.each([". ~/more", "true && EXCLUDES=a", "if true; then UNDOTTED=a; fi", "COPY_ALWAYS=a b"])(
    "before trust, `%s` leaves every file unknown, and none a leftover",
    async (line) => {
      const { host, repo } = await applied({ rcrc: "", a: "" });
      repo.write("rcrc", `${line}\n`);

      expect(new Set(Object.values(await host.states()))).toEqual(new Set(["error"]));
      await host.dot("clean");
      expect(host.exists("~/.a")).toBe(true);
    },
  );

  test.each(["symlink", "copy"])("an untrusted repo's %s at ~/.rcrc is not run", async (method) => {
    const host = await machine();
    await host.addRepo("other", { ".rcrc": "TAGS=$(touch ~/ran)\n" }, `--method ${method}`);
    await host.ok("apply");
    await host.addRepo("dots", { "tag-x/a": "" }, "--trust");

    expect(await host.states()).toEqual({ "~/.a": "error" });
    expect(host.exists("~/ran")).toBe(false);
  });

  test("diff --incoming does not run what has not been pulled", async () => {
    const { host, repo } = await applied(
      { rcrc: "TAGS=$(echo x)\n", "tag-x/a": "" },
      {},
      "--trust",
    );
    const remote = bareRemote();
    await host.ok(`repo remote ${remote.root}`);
    await host.ok("sync");
    const desktop = await joined(remote);
    repo.write("tag-x/a", "arriving\n");
    await host.ok("sync");
    expect((await desktop.dot("diff --incoming")).stdout).toContain("+arriving");

    repo.write("rcrc", "TAGS=$(touch ~/ran)\n");
    await host.ok("sync");
    expect((await desktop.dot("diff --incoming")).stdout).toContain("+TAGS=$(touch ~/ran)");
    expect(desktop.exists("~/ran")).toBe(false);
  });

  test.each([
    ['TAGS="a"\r\n', "line ends"],
    ['TAGS="a\n', "stops before its end"],
  ])("%j is refused", async (rcrc, message) => {
    const host = await machine({ "~/dots/rcrc": rcrc });

    expect((await host.json("repo add ~/dots --trust")).error.message).toContain(message);
  });
});

describe("directories", () => {
  const rcrc = 'DOTFILES_DIRS="$HOME/local $HOME/shared"\n';

  test("the first of DOTFILES_DIRS wins, in whichever order they are added", async () => {
    const host = await machine({ "~/.rcrc": rcrc });
    host.folder("~/shared").fill({ a: "shared", b: "shared" });
    await host.addRepo("local", { a: "local" });
    expect((await host.dot("drift")).stderr).toContain("dot repo add ~/shared");
    await host.ok("repo add ~/shared");
    await host.ok("apply");

    expect([host.read("~/.a"), host.read("~/.b")]).toEqual(["local", "shared"]);
  });

  test("a clone in another place stands for the directory that is missing", async () => {
    const rcrc = 'DOTFILES_DIRS="/Users/ann/dots/mac /Users/ann/dots/all"\n';
    const { host } = await applied({ rcrc, "mac/a": "mac/a\n", "all/a": "", "all/b": "" });

    expect(deployed(host)).toEqual({ ".a": "mac/a", ".b": "all/b" });
  });

  test("the host's name, a profile and --package choose folders", async () => {
    const files = { "host-laptop/a": "", "host-server/b": "", "tag-work/c": "", "tag-x/d": "" };
    const { host } = await applied(files, {}, "--package x");
    expect(Object.keys(deployed(host))).toEqual([".a", ".d"]);

    await host.ok("profile work");
    expect(await host.states()).toEqual({ "~/.c": "new" });
    await host.ok("profile server");
    expect(await host.states()).toEqual({ "~/.a": "leftover", "~/.b": "new" });
  });

  test("an empty submodule, a loop and a link out of the repo affect only their own files", async () => {
    const host = await machine({ "~/private/key": "" });
    await host.addRepo("dots", {
      rcrc: "EXCLUDES=rcrc",
      ".gitmodules": "[submodule]\npath = vim/plugin\n",
      "vim/plugin/.git": "",
      "vim/loop": { link: "." },
      out: { link: "../private" },
      a: "",
    });

    expect(await host.states()).toEqual({
      "~/.a": "new",
      "~/.out": "error",
      "~/.vim/loop": "error",
      "~/.vim/plugin": "error",
    });
  });
});

test("hooks run around every apply, once the repo is trusted", async () => {
  const host = await machine();
  const hook = (name) => script(`echo ${name} $(cat ~/.a) >> ~/log`);
  await host.addRepo("dots", { a: "a", "hooks/pre-up": hook("pre"), "hooks/post-up/x": hook("x") });
  await host.dot("apply");
  expect(host.exists("~/log")).toBe(false);

  host.remove("~/.a");
  await host.ok("repo trust");
  await host.ok("apply");
  await host.ok("apply");
  expect(host.read("~/log")).toBe("pre\nx a\npre a\nx a\n");
});

describe("writing", () => {
  test("settings join the rcrc's lists, and its other text stays", async () => {
    const home = { "~/bin/x": "", "~/.vim/.y": "", "~/.netrc.d/z": "", "~/.log": "" };
    const { host, repo } = await applied(
      { rcrc: '# mine\nUNDOTTED="tex" # too\nEXCLUDES=a' },
      home,
    );
    await host.ok("track ~/bin/x");
    await host.ok("track --link-dir ~/.vim");
    await host.ok("track --method copy ~/.netrc.d");
    await host.ok("ignore ~/.log --pattern *.bak");

    expect(repo.read("rcrc")).toBe(
      '# mine\nUNDOTTED="tex bin" # too\nEXCLUDES=a\nSYMLINK_DIRS="./vim"\nCOPY_ALWAYS="netrc.d/*"\nEXCLUDES="$EXCLUDES ./log *.bak"\n',
    );
    expect(await host.states()).toEqual({});
    expect((await host.json("track ~/.log")).error.code).toBe("ignored");
    await host.ok("ignore --remove ~/.log");
    await host.ok("track ~/.log");
  });

  test("a word is not added within a branch", async () => {
    const rcrc = 'if false; then\nEXCLUDES="a"\nfi\n';
    const { host, repo } = await applied({ rcrc }, {}, "--trust");
    await host.ok("ignore ~/.b");

    expect(repo.read("rcrc")).toBe(`${rcrc}EXCLUDES="$EXCLUDES ./b"\n`);
  });

  test("mv keeps a file's tag, its being a copy, and a directory's being one link", async () => {
    const rcrc = "TAGS=x COPY_ALWAYS=b SYMLINK_DIRS=c EXCLUDES=rcrc\n";
    const { host } = await applied({ rcrc, "tag-x/a": "", b: "b2\n", "c/d": "" });
    for (const name of ["a", "b", "c"]) await host.ok(`mv ~/.${name} ~/.${name}2`);

    expect(deployed(host)).toEqual({ ".a2": "tag-x/a2", ".b2": "copy of b2", ".c2": "c2" });
    expect(await host.states()).toEqual({});
  });

  test.each([{}, { "ssh/known": "" }])(
    "a private directory stays so as one link: %j",
    async (more) => {
      const { host } = await applied({ rcrc: "", ...more }, { "~/.ssh/config": "" });
      host.chmod("~/.ssh", 0o700);
      await host.ok("track --link-dir ~/.ssh");

      expect(host.mode("~/.ssh")).toBe(0o700);
      expect(await host.states()).toEqual({});
    },
  );

  test("track stores a file for a tag or for another host", async () => {
    const { host, repo } = await applied({ rcrc: "TAGS=x", a: "a" }, { "~/.b": "b" });
    await host.ok("track --for x ~/.a");
    await host.ok("track --for server ~/.b");

    expect(host.link("~/.a")).toBe(repo.path("tag-x/a"));
    expect([repo.read("a"), repo.read("host-server/b")]).toEqual(["a", "b"]);
    expect(await host.states()).toEqual({});
  });

  test.each([
    ["track ~/.config/.hidden", "hidden names"],
    ["track ~/.hooks", '"hooks"'],
    ["track ~/.link", "symlink"],
    ["track ~/vim/x", "UNDOTTED"],
    ["track ~/.whole/x", "SYMLINK_DIRS"],
    ["track --template ~/.whole", "template"],
    ["mv ~/.a ~/.b", "another variant"],
    ["untrack ~/.rcrc", "settings"],
    ["track --link-dir ~/.both", "has it too"],
    ["untrack ~/.a", "another variant"],
    ["untrack ~/.vim/plugin/p", "behind a link"],
  ])("`%s` is refused, as rcm would deploy something else", async (line, reason) => {
    const { host } = await applied(
      {
        rcrc: "TAGS=x SYMLINK_DIRS=whole EXCLUDES=vendor",
        a: "",
        "tag-x/a": "",
        "tag-x/both/a": "",
        "vendor/p": "",
        "vim/plugin": { link: "../vendor" },
      },
      {
        "~/.config/.hidden": "",
        "~/.hooks": "",
        "~/.link": { link: ".hooks" },
        "~/vim/x": "",
        "~/.whole/x": "",
      },
    );
    const before = host.tree();

    expect((await host.json(line)).error.message).toContain(reason);
    expect(host.tree()).toEqual(before);
  });

  test("a setting is not written into an rcrc that other hosts do not get", async () => {
    const { host } = await applied({ a: "" }, { "~/.rcrc": "", "~/bin/x": "" });

    expect((await host.json("track ~/bin/x")).error.hint).toContain('add "bin" to UNDOTTED');
  });
});
