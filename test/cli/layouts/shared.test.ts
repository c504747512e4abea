import { describe, expect, test } from "vitest";
import { LAYOUT_NAMES } from "../../../src/model/repo.js";
import { Folder } from "../../support/folder.js";
import { bareRemote } from "../../support/hosts.js";
import { machine, scratch } from "../../support/machine.js";
import { APP, FIXTURES, HOME, VIMRC } from "../../support/repos/layouts.js";

const EDITED = "set list\n";

test("every layout has a fixture", () => {
  expect(Object.keys(FIXTURES).sort()).toEqual([...LAYOUT_NAMES].sort());
});

describe.each(Object.entries(FIXTURES))("%s", (layout, fixture) => {
  const { sources, place = "~/dotfiles", initFlags = "", refuses = [], isBare = false } = fixture;
  const [vimSource, appSource] = sources;

  /** The fixture on a remote. `push` changes it from elsewhere; null deletes a file. */
  function published(more = {}) {
    const remote = bareRemote();
    const author = new Folder(scratch(), remote.env);
    author.git("init", "--quiet", "--initial-branch=main");
    const push = (files) => {
      for (const [name, it] of Object.entries(files))
        it === null ? author.remove(name) : author.fill({ [name]: it });
      author.commit();
      author.git("push", "--quiet", remote.root, "main");
    };
    push({ [vimSource]: VIMRC, [appSource]: APP, ...fixture.files, ...more });
    return { remote, push };
  }

  /** A machine with a clone of the fixture, which dot does not know yet. */
  async function cloned({ home = {}, more = {} } = {}) {
    const { remote, push } = published(more);
    const host = await machine(home);
    host.git("clone", "--quiet", ...(isBare ? ["--bare"] : []), remote.root, host.path(place));
    if (isBare) host.git(`--git-dir=${host.path(place)}`, "--work-tree=.", "checkout", "--quiet");
    return { host, repo: host.folder(place), remote, push };
  }

  async function applied(options) {
    const made = await cloned(options);
    await made.host.ok(`repo add ${place} --trust`);
    await made.host.ok("apply");
    return made;
  }

  const contents = (host, paths = Object.keys(HOME)) =>
    Object.fromEntries(paths.map((path) => [path, host.exists(path) ? host.read(path) : null]));
  const managed = async (host) => (await host.json("list")).entries.map(({ path }) => path);

  /** Runs a command. If the layout cannot carry it out, checks the refusal and returns false. */
  async function carriesOut(host, command, paths) {
    if (!refuses.includes(command)) return Boolean(await host.ok(`${command} ${paths}`));
    const before = host.tree();
    expect((await host.json(`${command} ${paths}`)).error).toEqual({
      code: "unsupported",
      message: expect.stringContaining(layout),
      hint: expect.stringMatching(/\w/),
    });
    expect(host.tree()).toEqual(before);
    return false;
  }

  test("it is discovered and recognised, apply gives its files, and then nothing drifts", async () => {
    const { host } = await cloned();
    const before = host.tree(/^\.local$/);
    expect((await host.json("repo discover")).repos).toMatchObject([
      { path: place, layout, foreignTool: null, name: null },
    ]);
    expect((await host.json(`repo add ${place}`)).repo.layout).toBe(layout);
    expect(host.tree(/^\.local$/)).toEqual(before);

    await host.ok("apply");
    expect(contents(host)).toEqual(HOME);
    expect((await managed(host)).sort()).toEqual(Object.keys(HOME).sort());
    expect(await host.dot("drift")).toMatchObject({ exit: 0, stderr: "" });
    expect((await host.json("apply")).changes).toEqual([]);
  });

  test("an edit is modified until it is saved, and history has both versions", async () => {
    const { host } = await applied();
    host.write("~/.vimrc", EDITED);
    expect(await host.states()).toEqual({ "~/.vimrc": "modified" });
    expect((await host.dot("diff")).stdout).toContain("+set list");
    await host.dot("apply");
    expect(host.read("~/.vimrc")).toBe(EDITED);

    await host.ok("save");
    expect(await host.states()).toEqual({});
    expect((await host.ok("show --wanted ~/.vimrc")).stdout).toBe(EDITED);
    const { versions } = await host.json("history ~/.vimrc");
    const texts = [];
    for (const { version } of versions.filter((it) => it.version !== null))
      texts.push((await host.ok(`show ~/.vimrc --at ${version}`)).stdout);
    expect([...new Set(texts)].sort()).toEqual([EDITED, VIMRC]);
  });

  test("track takes a file, also as a template, and undo lets it go", async () => {
    const { host } = await applied({ home: { "~/.inputrc": "set bell none\n" } });
    for (const command of ["track", "track --template"]) {
      if (!(await carriesOut(host, command, "~/.inputrc"))) continue;
      expect((await host.ok("show --wanted ~/.inputrc")).stdout).toBe("set bell none\n");
      expect(await host.states()).toEqual({});
      expect((await host.json(`${command} ~/.inputrc`)).changes).toEqual([]);

      await host.ok("undo");
      expect(await managed(host)).not.toContain("~/.inputrc");
      expect([host.link("~/.inputrc"), host.read("~/.inputrc")]).toEqual([null, "set bell none\n"]);
    }
  });

  test("mv renames a file, with its history", async () => {
    const { host } = await applied();
    if (!(await carriesOut(host, "mv", "~/.vimrc ~/.exrc"))) return;

    expect(contents(host, ["~/.vimrc", "~/.exrc"])).toEqual({ "~/.vimrc": null, "~/.exrc": VIMRC });
    expect((await managed(host)).sort()).toEqual(["~/.config/app/settings", "~/.exrc"]);
    expect(await host.states()).toEqual({});
    expect((await host.json("history ~/.exrc")).versions.length).toBeGreaterThan(0);
  });

  test("untrack leaves a real file, which clean does not touch", async () => {
    const { host } = await applied();
    if (!(await carriesOut(host, "untrack", "~/.vimrc"))) return;
    await host.ok("clean");

    expect([host.link("~/.vimrc"), host.read("~/.vimrc")]).toEqual([null, VIMRC]);
    expect(await managed(host)).toEqual(["~/.config/app/settings"]);
    expect(await host.states()).toEqual({});
    expect((await host.json("untrack ~/.vimrc")).error.code).toBe("not-managed");
  });

  test("a dropped source is a leftover, which clean deletes and undo restores", async () => {
    const { host, push } = await applied();
    push({ [vimSource]: null, ...fixture.without });
    await host.dot("pull");
    expect(await host.states()).toEqual({ "~/.vimrc": "leftover" });
    const before = host.tree()[".vimrc"];

    await host.ok("clean");
    expect(contents(host)).toEqual({ ...HOME, "~/.vimrc": null });
    expect(await host.states()).toEqual({});
    expect((await host.ok("show ~/.vimrc --at 1")).stdout).toBe(VIMRC);
    await host.ok("undo");
    expect(host.tree()[".vimrc"]).toBe(before);
    expect(await host.states()).toEqual({ "~/.vimrc": "leftover" });
  });

  test("a dry run changes nothing", async () => {
    const { host } = await cloned({ home: { "~/.inputrc": "" }, more: fixture.commands ?? {} });
    await host.ok(`repo add ${place} --trust`);
    // Reading a trusted repo may run its commands, so their mark is left out.
    const state = async () => [host.tree(/\.git$|^\.local\/state$|^ran$/), await host.json("log")];
    const tryAll = async (lines) => {
      const before = await state();
      for (const line of lines.filter((it) => !refuses.includes(it.split(" ")[0])))
        await host.ok(`${line} --dry-run`);
      expect(await state()).toEqual(before);
    };

    await tryAll(["apply"]);
    await host.ok("apply");
    host.write("~/.config/app/settings", EDITED);
    await tryAll([
      "save",
      "apply --force",
      "track ~/.inputrc",
      "mv ~/.vimrc ~/.exrc",
      "untrack --delete ~/.vimrc",
      "sync",
    ]);
  });

  test("an unreadable, missing or empty repo is an error, and none of its files a leftover", async () => {
    const { host, repo } = await applied();
    for (const damage of [
      () => repo.fill(fixture.broken),
      () => repo.remove(""),
      () => repo.fill({}),
    ]) {
      damage();
      const before = host.tree();
      const { error, entries = [] } = await host.json("drift");
      expect(new Set(entries.map(({ state }) => state))).toEqual(new Set(error ? [] : ["error"]));
      expect((error ?? entries[0].error).code).not.toBe("internal");

      await host.dot("clean --force");
      await host.dot("apply --force");
      expect(host.tree()).toEqual(before);
    }
  });

  test("nothing of it runs before it is trusted", async () => {
    const { remote } = published(fixture.commands ?? {});
    const host = await machine();
    await host.dot(`init ${remote.root} --apply ${initFlags}`);
    for (const line of ["drift", "list", "diff", "pull"]) await host.dot(line);
    const { heldBack } = await host.json("repo trust --dry-run");
    expect(host.exists("~/ran")).toBe(false);
    expect(heldBack.length > 0).toBe(fixture.commands !== null);

    await host.ok("repo trust");
    await host.ok("apply");
    expect(host.exists("~/ran")).toBe(fixture.commands !== null);
    expect(contents(host)).toEqual(HOME);
  });

  test("a file that is there already is a conflict, and undo takes --force back", async () => {
    const { remote } = published();
    const host = await machine({ "~/.vimrc": EDITED });

    expect(await host.dot(`init ${remote.root} --apply ${initFlags}`)).toMatchObject({ exit: 1 });
    expect(contents(host)).toEqual({ ...HOME, "~/.vimrc": EDITED });
    expect(await host.states()).toEqual({ "~/.vimrc": "conflict" });
    await host.ok("apply --force");
    expect(contents(host)).toEqual(HOME);
    await host.ok("undo");
    expect([host.link("~/.vimrc"), host.read("~/.vimrc")]).toEqual([null, EDITED]);
  });

  test("sync carries edits, new files and untracking between two hosts", async () => {
    const { host: laptop, remote } = await applied({ home: { "~/.inputrc": "set bell none\n" } });
    const desktop = await machine({}, { name: "desktop" });
    await desktop.ok(`init ${remote.root} --apply --trust ${initFlags}`);
    expect((await desktop.json("repo list")).repos).toMatchObject([{ layout }]);

    laptop.write("~/.vimrc", EDITED);
    await laptop.ok("save");
    await laptop.ok("track ~/.inputrc");
    await laptop.ok("sync");
    await desktop.ok("sync");
    await desktop.ok("untrack ~/.config/app/settings");
    await desktop.ok("sync");
    await laptop.ok("sync");

    const expected = { ...HOME, "~/.vimrc": EDITED, "~/.inputrc": "set bell none\n" };
    for (const host of [laptop, desktop]) {
      expect(contents(host, Object.keys(expected))).toEqual(expected);
      expect(await managed(host)).toContain("~/.inputrc");
      expect((await host.json("drift")).repos).toMatchObject([{ uncommitted: 0, unpushed: 0 }]);
    }
    expect(await desktop.states()).toEqual({});
    // A bare repo has no place to note that a file was untracked, and not dropped.
    expect(await laptop.states()).toEqual(isBare ? { "~/.config/app/settings": "leftover" } : {});
  });
});
