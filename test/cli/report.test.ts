import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";
import { machine } from "../support/machine.js";
import { threeHosts } from "../support/three-hosts.js";

const FORMATS = ["table", "json", "csv", "md", "html"];

async function tracking(files = { "~/.vimrc": "set number\n" }, options = {}) {
  const laptop = await machine(files, options);
  await laptop.ok(["track", ...Object.keys(files)]);
  return laptop;
}

test("JSON has the entries of list, with hosts, repos and packages", async () => {
  const laptop = await tracking();
  laptop.write("~/.vimrc", "set list\n");

  expect(await laptop.json("report")).toMatchObject({
    entries: (await laptop.json("list")).entries,
    hosts: [{ name: "laptop", self: true, counts: { modified: 1, ok: 0 } }],
    repos: [{ name: "main", layout: "mirror", files: 1 }],
    packages: [],
  });
  expect((await laptop.ok("report")).stdout).toMatch(
    /laptop +~\/.vimrc +modified +main +copy +0644 +9 +[\da-f]{16}\n\n1 file has drifted on laptop/,
  );
});

test("CSV lists every file with its hash and host", async () => {
  const laptop = await tracking({ "~/.empty": "" });
  await laptop.ok("report --output inventory.csv");

  expect(laptop.read("~/inventory.csv")).toBe(
    "host,path,state,repo,source,kind,method,hash,size,mode\n" +
      "laptop,~/.empty,ok,main,~/.local/share/dot/repo/.empty,file,copy,ef46db3751d8e999,0,0644\n",
  );
});

test("the extension picks the format, unless --format is given", async () => {
  const laptop = await tracking();
  const starts = {
    "a.HTML": "<!doctype html>",
    "a.md": "# Dotfiles inventory",
    "a.json": '{\n  "generatedAt"',
    "a.txt": "HOST ",
    "b.html --format csv": "host,path,",
  };
  for (const [words, start] of Object.entries(starts)) {
    await laptop.ok(`report --output ${words}`, { env: { FORCE_COLOR: "1" } });
    expect(laptop.read(words.split(" ")[0]).slice(0, start.length)).toBe(start);
  }
});

test("names stay text in every format", async () => {
  const names = ["~/a|b", "~/<script>x", "~/*b* [c](d) _e_ f_g ~h~i", '~/new\nline,"\x1b[2J'];
  const laptop = await tracking(Object.fromEntries(names.map((name) => [name, ""])), {
    name: "=cmd()",
  });
  const [table, json, csv, md, html] = await Promise.all(
    FORMATS.map(async (format) => (await laptop.ok(`report --format ${format}`)).stdout),
  );

  expect(table).toContain('~/new\\nline,"\\x1b[2J');
  expect(JSON.parse(json).entries.map(({ path }) => path)).toEqual(names.toSorted());
  expect(csv).toContain("\n'=cmd(),~/a|b,ok");
  expect(csv).toContain(',"~/new\nline,""\x1b[2J",ok');
  expect(md).toContain("| ~/a\\|b | ok |");
  expect(md).toContain("| ~/&lt;script&gt;x | ok |");
  expect(md).toContain("| ~/\\*b\\* \\[c\\](d) \\_e\\_ f_g \\~h\\~i | ok |");
  expect(html).not.toContain("<script>x");
});

test("no format holds the hash of a secret", async () => {
  const laptop = await machine({ "~/.diary": "dear diary\n" });
  const twin = await tracking({ "~/.diary": "dear diary\n" });
  const [{ hash }] = (await twin.json("list")).entries;
  await laptop.ok("track --encrypt ~/.diary");

  for (const format of FORMATS) {
    const { stdout } = await laptop.ok(`report --format ${format}`);
    expect(stdout).toContain("~/.diary");
    expect(stdout).not.toContain(hash);
  }
});

test("--output never reaches a managed file, a repo or the ledger", async () => {
  const laptop = await tracking({
    "~/.vimrc": "set number\n",
    "~/.config/a/rc": "",
    "~/.gone": "",
  });
  laptop.remove("~/.gone");
  laptop.symlink("~/alias.csv", ".vimrc");
  laptop.symlink("~/door", ".config/a");
  execFileSync("mkfifo", [laptop.path("~/pipe")]);
  const before = laptop.tree();

  for (const [output, objection] of Object.entries({
    ".vimrc": "is a managed file",
    ".gone": "is a managed file",
    "alias.csv": "is a managed file",
    "door/rc": "is a managed file",
    ".local/share/dot/repo/.vimrc": "is part of the repo main",
    ".local/state/dot/ledger.db": "is part of dot's ledger",
    ".config": "is a directory",
    pipe: "is not a regular file",
    "nowhere/a.csv": "is in a directory that does not exist",
  })) {
    const stderr = expect.stringContaining(objection);
    expect(await laptop.dot(`report --output ${output}`)).toMatchObject({ exit: 2, stderr });
  }
  expect(laptop.tree()).toEqual(before);
});

test("a file that --output replaces comes back with undo", async () => {
  const laptop = await tracking();
  laptop.write("~/notes.md", "precious\n", 0o600);

  await laptop.ok("report --output notes.md --dry-run");
  expect(laptop.read("~/notes.md")).toBe("precious\n");
  await laptop.ok("report --output notes.md");
  expect(laptop.read("~/notes.md")).toContain("# Dotfiles inventory");
  expect(laptop.mode("~/notes.md")).toBe(0o600);
  await laptop.ok("undo");
  expect(laptop.read("~/notes.md")).toBe("precious\n");
});

test("a report of nothing makes no ledger", async () => {
  const laptop = await machine();

  expect((await laptop.ok("report --format html")).stdout).toContain("Nothing is tracked yet.");
  expect((await laptop.ok("report --format csv")).stdout).toMatch(/^host,.*,mode\n$/);
  expect(laptop.exists("~/.local")).toBe(false);
});

test("--repo leaves out every name of another repo", async () => {
  const laptop = await tracking();
  await laptop.addRepo("acme", { ".acmerc": "" });
  await laptop.ok("apply");

  const { stdout } = await laptop.ok("report --repo main --format html");
  expect(stdout).toContain("~/.vimrc");
  expect(stdout).not.toContain("acme");
});

test("--all-hosts works in every format, and orphans are counted but not named", async () => {
  const laptop = await threeHosts();
  const { entries, hosts } = await laptop.json("report --all-hosts");

  expect(entries.filter(({ state }) => state !== "ok")).toMatchObject([
    { host: "laptop", path: "~/.tmux.conf", state: "leftover" },
    { host: "laptop", path: "~/.vimrc", state: "modified" },
    { host: "server", path: "~/.gitconfig", state: "outdated" },
    { host: "server", path: "~/.tmux.conf", state: "leftover" },
  ]);
  expect(hosts[0].counts.orphan).toBe(1);
  for (const format of FORMATS) {
    const { stdout } = await laptop.ok(`report --all-hosts --format ${format}`);
    expect(stdout).toMatch(/server.*outdated/s);
    expect(stdout).not.toContain("stray.lua");
  }
  expect((await laptop.ok("report --format html")).stdout).not.toContain("desktop");
});

test("the headline and the figures of a report count orphans alike", async () => {
  const laptop = await machine({ "~/.c/a": "" });
  await laptop.ok("track ~/.c");
  laptop.write("~/.c/stray", "");
  const { stdout } = await laptop.ok("report --format md");
  expect(stdout).toContain("1 file has drifted");
  expect(stdout).toContain("2 files, 1 drifted, 1 orphan among them");
});
