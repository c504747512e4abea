import { describe, expect, test } from "vitest";
import {
  allHostStates,
  bareRemote,
  joined,
  published,
  script,
  tipOf,
} from "../../support/hosts.js";
import { machine } from "../../support/machine.js";

const KEEP_BOTH = { env: { EDITOR: "sed -i -E '/^(<{7}|={7}|>{7})/d'" } };

/** Two hosts that each appended a line to `.zshrc`; each also changed a file of its own. */
async function clash(method, desktopSyncs) {
  const files = { "~/.zshrc": "z\n", "~/.vimrc": "v\n", "~/.tmux": "t\n" };
  const { laptop, remote } = await published(files, `--method ${method}`);
  const desktop = await joined(remote);
  laptop.fill({ "~/.zshrc": "z\nlaptop\n", "~/.vimrc": "v2\n" });
  desktop.fill({ "~/.zshrc": "z\ndesktop\n", "~/.tmux": "t2\n" });
  await laptop.ok("sync --save");
  if (desktopSyncs === "sync") await desktop.ok("save");
  expect((await desktop.dot(desktopSyncs)).exit).toBe(1);
  return { laptop, desktop, remote };
}

describe.each([
  ["copy", "sync --save"],
  ["copy", "sync"],
  ["symlink", "sync --save"],
  ["hardlink", "sync"],
])("with %s, after `%s`", (method, desktopSyncs) => {
  test("a conflict shows everywhere, other files flow, and merge settles it", async () => {
    const { laptop, desktop } = await clash(method, desktopSyncs);
    expect(await desktop.states()).toEqual({ "~/.zshrc": "conflict" });
    expect((await desktop.json("doctor")).findings).toMatchObject([{ check: "sync" }]);
    expect((await desktop.dot("diff")).stdout).toMatch(/-laptop\n\+desktop/);
    expect([desktop.read("~/.zshrc"), desktop.read("~/.vimrc")]).toEqual(["z\ndesktop\n", "v2\n"]);

    laptop.write("~/.vimrc", "v3\n");
    await laptop.ok("sync --save");
    expect([laptop.read("~/.zshrc"), laptop.read("~/.tmux")]).toEqual(["z\nlaptop\n", "t2\n"]);
    expect(await allHostStates(laptop)).toMatchObject({ "desktop ~/.zshrc": "conflict" });
    expect((await desktop.dot("sync --save")).exit).toBe(1);
    expect(desktop.read("~/.vimrc")).toBe("v3\n");

    await desktop.ok("merge", KEEP_BOTH);
    await desktop.ok("undo");
    expect(await desktop.states()).toEqual({ "~/.zshrc": "conflict" });
    await desktop.ok("merge ~/.zshrc", KEEP_BOTH);
    await desktop.ok("sync");
    await laptop.ok("sync");
    expect(laptop.read("~/.zshrc")).toBe("z\ndesktop\nlaptop\n");
    expect(await allHostStates(laptop)).toEqual({});
  });

  test.each([
    ["sync --prefer local", "z\ndesktop\n"],
    ["apply --force", "z\nlaptop\n"],
  ])("`%s` chooses a side", async (command, winner) => {
    const { laptop, desktop } = await clash(method, desktopSyncs);
    await desktop.ok(command);
    await desktop.ok("sync");
    await laptop.ok("sync");
    expect([laptop.read("~/.zshrc"), desktop.read("~/.zshrc")]).toEqual([winner, winner]);
    expect(await desktop.states()).toEqual({});
  });
});

test("sync --save pulls first, and joins edits that do not overlap", async () => {
  const { laptop, remote } = await published({ "~/.a": "1\n2\n3\n4\n5\n" });
  const desktop = await joined(remote);
  laptop.write("~/.a", "one\n2\n3\n4\n5\n");
  desktop.write("~/.a", "1\n2\n3\n4\nfive\n");
  await laptop.ok("sync --save");
  await desktop.ok("sync --save");
  expect(desktop.read("~/.a")).toBe("one\n2\n3\n4\nfive\n");
  expect(remote.git("rev-list", "--merges", "--branches")).toBe("");
});

test("--prefer leaves an edit alone that nobody has tried to share", async () => {
  const { laptop, remote } = await published({ "~/.a": "a\n" });
  const desktop = await joined(remote);
  laptop.write("~/.a", "laptop\n");
  await laptop.ok("sync --save");
  desktop.write("~/.a", "desktop\n");
  expect((await desktop.dot("sync --prefer remote")).exit).toBe(1);
  expect(desktop.read("~/.a")).toBe("desktop\n");
});

test("a conflict that is settled with git is over", async () => {
  const { desktop } = await clash("symlink", "sync");
  desktop.repo.git("checkout", "--", ".zshrc");
  expect(await desktop.states()).toEqual({});
  await desktop.ok("sync");
});

test.each(["--template", "--encrypt"])("a source tracked with %s is merged too", async (flag) => {
  const laptop = await machine({ "~/.a": "a\n" });
  const remote = bareRemote();
  await laptop.ok(`track ~/.a ${flag}`);
  await laptop.ok(`repo remote ${remote.root}`);
  await laptop.ok("sync");
  const key = "~/.config/dot/age.key";
  const files = laptop.exists(key) ? { [key]: { content: laptop.read(key), mode: 0o600 } } : {};
  const desktop = await joined(remote, "desktop", { files });
  laptop.write("~/.a", "a\nlaptop\n");
  desktop.write("~/.a", "a\ndesktop\n");
  await laptop.ok("sync --save");
  await desktop.ok("save");
  expect((await desktop.dot("sync")).exit).toBe(1);
  expect(await desktop.states()).toEqual({ "~/.a": "conflict" });

  await desktop.ok("merge", KEEP_BOTH);
  expect(await desktop.states()).toEqual({});
  await desktop.ok("sync");
  await laptop.ok("sync");
  expect(laptop.read("~/.a")).toBe("a\ndesktop\nlaptop\n");
  expect(tipOf(remote, ".a").includes("desktop")).toBe(flag === "--template");
});

test("while one key of dot.yaml is in conflict, its other keys flow both ways", async () => {
  const { laptop, remote } = await published({ "~/.a": "a\n" });
  laptop.repo.write("dot.yaml", "vars:\n  colour: red\n");
  await laptop.ok("sync");
  const desktop = await joined(remote);
  laptop.repo.write("dot.yaml", "vars:\n  colour: green\n");
  desktop.repo.write("dot.yaml", "vars:\n  colour: blue\n");
  await laptop.ok("sync");
  await desktop.dot("sync");
  const manifest = "~/.local/share/dot/repo/dot.yaml";
  expect(await desktop.states()).toEqual({ [manifest]: "conflict" });

  desktop.write("~/.d", "{{@@ colour @@}}\n");
  await desktop.ok("track --template ~/.d");
  await desktop.dot("sync");
  laptop.write("~/.l", "{{@@ colour @@}}\n");
  await laptop.ok("track --template ~/.l");
  await laptop.ok("sync");
  await desktop.dot("sync");
  expect([laptop.read("~/.d"), desktop.read("~/.l")]).toEqual(["green\n", "blue\n"]);
  expect(await allHostStates(laptop)).toMatchObject({ [`desktop ${manifest}`]: "conflict" });

  await desktop.ok("merge", { env: { EDITOR: "sed -i -E '/^(<{7}|={7}|>{7})|green/d'" } });
  await desktop.ok("sync");
  await laptop.ok("sync");
  expect(laptop.read("~/.l")).toBe("blue\n");
});

test("an edit follows a file that another host moved", async () => {
  const text = "1\n2\n3\n4\n5\n";
  const { laptop, remote } = await published({ "~/.old": text }, "--method symlink");
  const desktop = await joined(remote);
  await laptop.ok("mv ~/.old ~/.né");
  await laptop.ok("sync");
  desktop.write("~/.old", `${text}6\n`);
  await desktop.ok("sync");
  expect(desktop.read("~/.né")).toBe(`${text}6\n`);
});

test("the remote's side wins a deletion against an edit, and a directory against a file", async () => {
  const { laptop, remote } = await published({ "~/.a": "a\n", "~/.b": "b\n", "~/.c": "c\n" });
  const desktop = await joined(remote);
  laptop.repo.fill({ ".x/file": "below\n", ".y": "file\n", ".a": "edited\n" });
  await laptop.ok("sync");
  desktop.repo.remove(".a");
  desktop.repo.fill({ ".x": "file\n", ".y/file": "below\n" });

  await desktop.dot("sync --prefer remote");
  expect(desktop.repo.git("status", "--porcelain")).toBe("");
  await desktop.ok("clean");
  await desktop.ok("sync");
  expect(["~/.a", "~/.x/file", "~/.y"].map((it) => desktop.read(it))).toEqual([
    "edited\n",
    "below\n",
    "file\n",
  ]);
});

test("work that could not be committed meets the pull like any other", async () => {
  const files = { "~/.a": "1\n2\n3\n4\n5\n", "~/.b": "b\n", "~/.c": "c\n" };
  const { laptop, remote } = await published(files, "--method symlink");
  const desktop = await joined(remote);
  desktop.repo.fill({ ".git/hooks/pre-commit": script("exit 1") });
  laptop.fill({ "~/.a": "one\n2\n3\n4\n5\n", "~/.b": "laptop\n", "~/.c": "c2\n" });
  await laptop.ok("sync");
  desktop.fill({ "~/.a": "1\n2\n3\n4\nfive\n", "~/.b": "desktop\n" });

  expect((await desktop.dot("sync")).exit).toBe(1);
  expect(["~/.a", "~/.b", "~/.c"].map((it) => desktop.read(it))).toEqual([
    "one\n2\n3\n4\nfive\n",
    "desktop\n",
    "c2\n",
  ]);
  expect(await desktop.states()).toEqual({
    "~/.a": "modified",
    "~/.b": "conflict",
    "~/.local/share/dot/repo": "error",
  });
});

test("merge=union and the user's merge driver are heeded", async () => {
  const { laptop, remote } = await published(
    { "~/.words": "a\n", "~/.x": "x\n" },
    "--method symlink",
  );
  laptop.repo.write(".gitattributes", ".words merge=union\n.x merge=join\n");
  laptop.repo.commit();
  await laptop.ok("sync");
  const desktop = await joined(remote);
  desktop.repo.git("config", "merge.join.driver", "cat %B >> %A");
  laptop.fill({ "~/.words": "a\nb\n", "~/.x": "laptop\n" });
  await laptop.ok("sync");
  desktop.fill({ "~/.words": "a\nc\n", "~/.x": "desktop\n" });
  await desktop.ok("sync");
  expect([desktop.read("~/.words"), desktop.read("~/.x")]).toEqual([
    "a\nc\nb\n",
    "desktop\nlaptop\n",
  ]);
});

test("a shallow-backup repo's package lists are merged by name", async () => {
  const laptop = await machine();
  const config = JSON.stringify({ dotfiles: { ".a": {} }, config_mapping: {} });
  const files = {
    "dotfiles/.a": "a\n",
    "dotfiles/.config/shallow-backup.json": config,
    "packages/npm_list.txt": "a\n",
  };
  const repo = await laptop.addRepo("backup", files, "--trust");
  const remote = bareRemote();
  await laptop.ok(`repo remote ${remote.root}`);
  await laptop.ok("sync");
  const desktop = await joined(remote);
  repo.write("packages/npm_list.txt", "a\nc\n");
  desktop.repo.write("packages/npm_list.txt", "a\nb\n");
  await laptop.ok("sync");
  await desktop.ok("sync");
  expect(tipOf(remote, "packages/npm_list.txt")).toBe("a\nb\nc");
});

test("markers that git left in a source never reach home", async () => {
  const { laptop } = await published({ "~/.a": "a\n", "~/.b": "b\n" });
  laptop.repo.write(".a", "stashed\n");
  laptop.repo.git("stash");
  laptop.repo.write(".a", "committed\n");
  laptop.repo.commit();
  expect(() => laptop.repo.git("stash", "pop")).toThrow();

  expect((await laptop.dot("apply")).exit).toBe(1);
  expect(laptop.read("~/.a")).toBe("a\n");
  expect(await laptop.states()).toEqual({ "~/.a": "error", "~/.local/share/dot/repo": "error" });
});

test("two repos on one remote each keep their own host state", async () => {
  const remote = bareRemote();
  const setUp = async (name, names) => {
    const host = await machine({}, { name });
    for (const [index, branch] of ["main", "work"].entries()) {
      const repo = host
        .folder(`~/${names[index]}`)
        .fill(name === "laptop" ? { [`.${branch}`]: "x\n" } : {});
      if (name === "laptop") {
        repo.git("init", `--initial-branch=${branch}`);
        repo.commit();
        repo.git("remote", "add", "origin", remote.root);
        repo.git("push", "--set-upstream", "origin", branch);
      } else repo.git("clone", "--branch", branch, remote.root, ".");
      await host.ok(`repo add ~/${names[index]} --trust`);
    }
    await host.ok("apply");
    return host;
  };
  const [laptop, desktop] = [await setUp("laptop", ["a", "b"]), await setUp("desktop", ["b", "c"])];
  laptop.fill({ "~/.main": "edited\n", "~/.work": "edited\n" });
  await laptop.ok("sync");
  await desktop.ok("sync");

  expect((await desktop.json("drift --host laptop")).entries).toMatchObject([
    { path: "~/.main", state: "modified", repo: "b" },
    { path: "~/.work", state: "modified", repo: "c" },
  ]);
  expect((await laptop.json("sync")).repos).toMatchObject([
    { published: false },
    { published: false },
  ]);
});

test("a conflict that was stashed is open again with the stash, and its file cannot be moved", async () => {
  const { desktop, remote } = await clash("symlink", "sync");
  desktop.repo.git("stash");
  await desktop.ok("sync");
  desktop.repo.git("stash", "pop");
  expect((await desktop.dot("sync")).exit).toBe(1);
  expect(tipOf(remote, ".zshrc")).toBe("z\nlaptop");
  expect((await desktop.dot("mv ~/.zshrc ~/.moved")).stderr).toContain("settle that first");
  expect((await desktop.ok("sync --prefer local --dry-run")).stdout).not.toContain("skipped");
});

test("--prefer local commits no draft that dot does not manage", async () => {
  const { laptop, remote } = await published({ "~/.a": "a\n" });
  const desktop = await joined(remote);
  laptop.repo.write("README", "laptop\n");
  laptop.repo.commit();
  await laptop.ok("sync");
  desktop.repo.write("README", "draft\n");
  await desktop.ok("sync --prefer local");
  expect([desktop.repo.read("README"), tipOf(remote, "README")]).toEqual(["draft\n", "laptop"]);
});

test("three syncs at once end well", async () => {
  const { laptop, remote } = await published({ "~/.a": "a\n", "~/.b": "b\n" });
  const desktop = await joined(remote);
  laptop.write("~/.a", "laptop\n");
  await laptop.ok("sync --save");
  desktop.repo.write(".b", "desktop\n");
  await Promise.all([1, 2, 3].map(() => desktop.start("sync").done));
  await desktop.ok("sync");
  expect([desktop.read("~/.a"), tipOf(remote, ".a"), tipOf(remote, ".b")]).toEqual([
    "laptop\n",
    "laptop",
    "desktop",
  ]);
  expect(desktop.repo.git("status", "--porcelain")).toBe("");
});
