import fs from "node:fs";
import Database from "better-sqlite3";
import { expect, test } from "vitest";
import { joined, published, tipOf } from "../../support/hosts.js";
import { machine } from "../../support/machine.js";
import { withMounts } from "../../support/mounts.js";

function moveHome(host) {
  const home = host.outside.path("moved");
  fs.renameSync(host.home, home);
  Object.assign(host, { home, root: home, repo: undefined });
  host.env.HOME = home;
}

test.each([
  ["~/.c/rc", "--method symlink"],
  ["~/.c", "--method symlink --link-dir"],
])(
  "after home has moved, the link of `track %s %s` is repaired and never saved",
  async (path, flags) => {
    const { laptop, remote } = await published({ "~/.c/rc": "mine" });
    await laptop.ok(`track ${path} ${flags}`);
    await laptop.ok("sync");
    moveHome(laptop);

    await laptop.ok("save --force");
    await laptop.ok("sync --save");
    expect(tipOf(remote, ".c/rc")).toBe("mine");
    expect([laptop.read("~/.c/rc"), await laptop.states()]).toEqual(["mine", {}]);
    expect((await laptop.json("history ~/.c/rc")).versions.map(({ event }) => event)).not.toContain(
      "deleted",
    );
  },
);

test("apply follows a repo that was moved by hand, and not a copy of it", async () => {
  const laptop = await machine();
  await laptop.addRepo("dots", { ".rc": "mine" }, "--method symlink");
  await laptop.ok("apply");
  fs.cpSync(laptop.path("~/dots"), laptop.path("~/backup"), {
    recursive: true,
    preserveTimestamps: true,
  });
  fs.mkdirSync(laptop.path("~/src"));
  fs.renameSync(laptop.path("~/dots"), laptop.path("~/src/config"));

  expect(await laptop.states()).toEqual({ "~/.rc": "error" });
  await laptop.ok("apply --dry-run");
  await laptop.ok("apply");
  expect(laptop.link("~/.rc")).toBe(laptop.path("~/src/config/.rc"));
  fs.renameSync(laptop.path("~/src"), laptop.path("~/code"));
  await laptop.ok("sync");
  expect([laptop.read("~/.rc"), await laptop.states()]).toEqual(["mine", {}]);
});

test("a tracked link into home follows each host's home, and can be changed and saved", async () => {
  const { laptop, remote } = await published({ "~/.x": "x" });
  laptop.symlink("~/.link", laptop.path("~/.x"));
  await laptop.ok("track ~/.link");
  await laptop.ok("sync");
  const desktop = await joined(remote);
  expect(desktop.link("~/.link")).toBe(desktop.path("~/.x"));

  desktop.remove("~/.link");
  desktop.write("~/.link", "now a file");
  await desktop.ok("sync --save");
  await laptop.ok("sync");
  expect([laptop.link("~/.link"), laptop.read("~/.link")]).toEqual([null, "now a file"]);
});

test("a link that another tool's repo keeps into a home that is not here leads into this one", async () => {
  const laptop = await machine();
  await laptop.addRepo("dots", { ".link": { link: "/Users/nobody-here/bin/x" } });
  await laptop.ok("apply");
  expect([laptop.link("~/.link"), await laptop.states()]).toEqual([laptop.path("~/bin/x"), {}]);
});

test("files behind a link to a disk that is away, or in a directory outside home, are errors", async () => {
  const laptop = await machine();
  laptop.outside.fill({ "disk/data/a": "a", "other/b": "b" });
  laptop.symlink("~/data", laptop.outside.path("disk/data"));
  const b = laptop.outside.path("other/b");
  await laptop.ok(`track ~/data/a ${b}`);
  for (const name of ["disk", "other"])
    fs.renameSync(laptop.outside.path(name), laptop.outside.path(`${name}-away`));

  expect(await laptop.states()).toEqual({ "~/data/a": "error", [b]: "error" });
  expect((await laptop.dot("apply --force")).exit).toBe(1);
  expect(laptop.outside.exists("other")).toBe(false);
  fs.renameSync(laptop.outside.path("disk-away"), laptop.outside.path("disk"));
  await laptop.ok(`apply --force ${laptop.outside.path("other")}`);
  expect(await laptop.states()).toEqual({});
});

withMounts("the empty mount point of a disk is not a deletion", async () => {
  const laptop = await machine({ "~/.rc": "" });
  fs.mkdirSync(laptop.path("~/usb"));
  const mounted = 'mount -t tmpfs none ~/usb && echo a > ~/usb/a && exec "$@"';
  await laptop.ok("track ~/usb/a", { through: ["unshare", "-rm", "sh", "-c", mounted, "-"] });

  expect((await laptop.json("drift")).entries).toMatchObject([
    { state: "error", error: { code: "parent-away" } },
  ]);
  await laptop.ok("apply --force ~/usb");
  laptop.remove("~/usb/a");
  expect(await laptop.states()).toEqual({ "~/usb/a": "missing" });
});

test("an XDG variable that is set later neither hides the ledger nor goes without a word", async () => {
  const laptop = await machine({ "~/.config/app/rc": "1" });
  await laptop.ok("track --encrypt ~/.config/app/rc");
  laptop.write("~/.config/app/rc", "2");
  const env = { XDG_STATE_HOME: laptop.path("~/state"), XDG_CONFIG_HOME: laptop.path("~/config") };

  const { stdout, stderr } = await laptop.dot("drift", { env });
  expect(stdout).toMatch(/modified +~\/.config\/app\/rc/);
  expect(stderr).toContain("XDG_CONFIG_HOME has programs look in ~/config");
});

test("a ledger that an XDG variable no longer leads to is named", async () => {
  const laptop = await machine({ "~/.rc": "1" });
  await laptop.ok("track ~/.rc", { env: { XDG_STATE_HOME: laptop.path("~/state") } });
  expect((await laptop.dot("drift")).stderr).toContain("XDG_STATE_HOME");
});

test("an empty directory reaches other hosts with its permissions, until it is untracked", async () => {
  const { laptop, remote } = await published({ "~/.vim/vimrc": "" });
  for (const name of ["~/.vim/undo", "~/.ssh/sockets"])
    fs.mkdirSync(laptop.path(name), { recursive: true, mode: 0o700 });
  await laptop.ok("track --everything ~/.vim ~/.ssh/sockets");
  await laptop.ok("sync");
  const desktop = await joined(remote);
  expect(["~/.vim/undo", "~/.ssh", "~/.ssh/sockets"].map((it) => desktop.mode(it))).toEqual([
    0o700, 0o700, 0o700,
  ]);

  await desktop.ok("mv ~/.vim/undo ~/.vim/past");
  await desktop.ok("mv ~/.vim ~/.nvim");
  expect([desktop.mode("~/.nvim/past"), desktop.exists("~/.vim")]).toEqual([0o700, false]);
  desktop.remove("~/.ssh/sockets");
  expect(await desktop.states()).toEqual({ "~/.ssh/sockets": "missing" });
  await desktop.ok("untrack ~/.ssh/sockets");
  expect(await desktop.states()).toEqual({ "~/.ssh": "leftover" });
});

test("a database with rows in its log is neither replaced nor saved, and scratch files are no orphans", async () => {
  const laptop = await machine({ "~/.app/rc": "" });
  const open = (folder, name) => new Database(folder.path(name));
  open(laptop, "~/.app/db").exec("pragma journal_mode = wal; create table t (a)").close();
  await laptop.ok("track ~/.app");
  open(laptop.repo, ".app/db").exec("create table other (b)").close();
  const running = open(laptop, "~/.app/db").exec("insert into t values (1)");
  laptop.fill({ "~/.app/notes.txt.swp": "", "~/.app/._rc": "" });

  expect(await laptop.states()).toEqual({ "~/.app/db": "outdated" });
  for (const line of ["apply --force", "save --force ~/.app/db"]) {
    expect((await laptop.json(line)).skipped[0].reason).toContain("db-wal");
  }
  running.close();
  await laptop.ok("save --force");
  expect(laptop.repo.bytes(".app/db")).toEqual(laptop.bytes("~/.app/db"));
});

test("of two links to one source, saving one settles both", async () => {
  const laptop = await machine();
  const dotfile = (dst) => `{ src: rc, dst: ${dst}, link: absolute }`;
  const config = `config: {}\ndotfiles: { a: ${dotfile("~/.a")}, b: ${dotfile("~/.b")} }\nprofiles: { laptop: { dotfiles: [a, b] } }\n`;
  await laptop.addRepo("dots", { "config.yaml": config, "dotfiles/rc": "1" });
  await laptop.ok("apply");
  laptop.write("~/.a", "2");
  await laptop.ok("save ~/.a");
  expect(await laptop.states()).toEqual({});
});
