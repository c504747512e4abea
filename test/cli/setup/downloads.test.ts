import { expect, test, vi } from "vitest";
import { upgrade } from "../../../src/workflows/upgrade.js";
import { redirect, serve, sha256, tarGz, zip } from "../../support/downloads.js";
import { Folder } from "../../support/folder.js";
import { bareRemote, joined, tipOf } from "../../support/hosts.js";
import { withContext } from "../../support/in-process.js";
import { query, STATE } from "../../support/ledger.js";
import { machine, scratch } from "../../support/machine.js";

const long = (text) => `${text}\n`.repeat(200);
const V1 = tarGz({
  "top/a.zsh": long("a1"),
  "top/lib/b.zsh": long("b"),
  "top/old.zsh": long("old"),
  "top/cache/x": "x",
  "top/link": { symlink: "lib/b.zsh" },
});
const V2 = tarGz({
  "top/a.zsh": long("a2"),
  "top/lib/b.zsh": long("b"),
  "top/link": { symlink: "lib/b.zsh" },
});

async function withDownloads(files, routes = {}, flags = "--trust") {
  const server = await serve({ "/z.tgz": V1, "/jq": long("jq"), ...routes });
  const laptop = await machine();
  const manifest = `files:\n${files.replaceAll("URL", server.url())}`;
  const repo = await laptop.addRepo("dots", { "dot.yaml": manifest, ".vimrc": "" }, flags);
  return { server, laptop, repo };
}

const PLUGIN = '  ~/.z: { archive: "URL/z.tgz", strip: 1, ignore: [cache] }\n';
const TOOL = '  ~/bin/jq: { url: "URL/jq", mode: "0755" }\n';

test("a file, an archive and a member are deployed and pinned, and fetched once", async () => {
  const member = '  ~/bin/rg: { archive: "URL/rg-{{@@ os @@}}.zip", member: "*/rg" }\n';
  const { server, laptop, repo } = await withDownloads(PLUGIN + TOOL + member, {
    [`/rg-${process.platform}.zip`]: redirect("/real.zip"),
    "/real.zip": zip({ "rg-1/rg": { content: "rg", mode: 0o755 }, "rg-1/README": "" }),
  });
  expect(await laptop.states()).toEqual({
    "~/.vimrc": "new",
    "~/.z": "new",
    "~/bin/jq": "new",
    "~/bin/rg": "new",
  });
  for (const line of ["list", "report", "apply --dry-run", "why ~/.z"]) await laptop.ok(line);
  expect(server.requests()).toEqual([]);

  await laptop.ok("apply");
  expect(Object.keys(laptop.folder("~/.z").tree()).sort()).toEqual([
    "a.zsh",
    "lib",
    "lib/b.zsh",
    "link",
    "old.zsh",
  ]);
  expect([laptop.mode("~/bin/jq"), laptop.mode("~/bin/rg"), laptop.link("~/.z/link")]).toEqual([
    0o755,
    0o755,
    "lib/b.zsh",
  ]);
  expect(repo.read("dot.lock")).toContain(`${sha256(V1)}  ${server.url("/z.tgz")}\n`);
  expect(laptop.exists("~/dot.lock")).toBe(false);

  laptop.remove("~/.z");
  await laptop.ok("apply");
  expect(await laptop.states()).toEqual({});
  expect(server.requests()).toHaveLength(4);
  expect(
    query(laptop, "select max(length(data)) as most from blobs where size > 400")[0].most,
  ).toBeLessThan(200);
});

test("a git repo gives the files of its ref, and every host gets the pinned commit", async () => {
  const plugin = new Folder(scratch(), { PATH: process.env.PATH }).fill({ tpm: "one" });
  plugin.git("init", "--quiet", "--initial-branch=main");
  plugin.commit();
  const { laptop } = await withDownloads(`  ~/.tpm: { git: "${plugin.root}", ref: main }\n`);
  const remote = bareRemote();
  await laptop.ok(`repo remote ${remote.root}`);
  await laptop.ok("sync");
  expect(tipOf(remote, "dot.lock")).toContain(plugin.git("rev-parse", "HEAD"));

  plugin.write("tpm", "two");
  plugin.commit();
  const desktop = await joined(remote);
  expect(desktop.folder("~/.tpm").tree(/^$/)).toEqual({ tpm: "644 one" });

  await laptop.ok("upgrade");
  await laptop.ok("sync");
  desktop.repo.git("pull", "--quiet");
  expect(await desktop.states()).toEqual({ "~/.tpm": "outdated", "~/.tpm/tpm": "outdated" });
  await desktop.ok("apply ~/.tpm/tpm");
  expect(desktop.read("~/.tpm/tpm")).toBe("two");
});

test("bytes that do not match the pin are refused, and the rest goes on", async () => {
  const { server, laptop, repo } = await withDownloads(PLUGIN + TOOL);
  const lock = `${sha256("other")}  ${server.url("/z.tgz")}\n`;
  repo.write("dot.lock", lock);
  expect(await laptop.dot("apply")).toMatchObject({
    exit: 1,
    stdout: expect.stringContaining("dot upgrade"),
  });
  expect([laptop.exists("~/.z"), laptop.exists("~/bin/jq")]).toEqual([false, true]);
  expect(repo.read("dot.lock")).toContain(lock);
});

test("upgrade shows what moves, and undo goes back without the network", async () => {
  const { server, laptop, repo } = await withDownloads(PLUGIN + TOOL);
  await laptop.ok("apply");
  expect((await laptop.ok("upgrade")).stdout).toBe("No download has changed.\n");
  server.set("/z.tgz", V2);
  const before = laptop.tree();
  const moved = [{ path: "~/.z", url: server.url("/z.tgz"), from: sha256(V1), to: sha256(V2) }];
  expect(await laptop.json("upgrade --dry-run")).toMatchObject({ moved });
  expect(laptop.tree()).toEqual(before);

  expect(await laptop.json("upgrade")).toMatchObject({ moved, leftovers: ["~/.z/old.zsh"] });
  expect([laptop.read("~/.z/a.zsh"), repo.read("dot.lock").includes(sha256(V2))]).toEqual([
    long("a2"),
    true,
  ]);
  await server.close();
  await laptop.ok("gc --older-than 0s");
  await laptop.ok("undo");
  expect(laptop.tree()).toEqual(before);
  expect(await laptop.states()).toEqual({});
  expect((await laptop.ok("show ~/.z/a.zsh --at 2")).stdout).toBe(long("a2"));
});

test("upgrade offers trust once", async () => {
  const { server, laptop } = await withDownloads(PLUGIN);
  await laptop.ok("apply");
  server.set("/z.tgz", V2);
  const trust = vi.fn();
  await withContext(laptop, (context) => upgrade(context, { ask: { trust } }));
  expect(laptop.read("~/.z/a.zsh")).toBe(long("a2"));
  expect(trust).toHaveBeenCalledOnce();
});

test("upgrade takes only what is named, and leaves a pin of the manifest alone", async () => {
  const fixed = `  ~/bin/jq: { url: "URL/jq", sha256: "${sha256(long("jq"))}" }\n`;
  const { server, laptop, repo } = await withDownloads(PLUGIN + fixed);
  await laptop.ok("apply");
  server.set("/z.tgz", V2);
  expect((await laptop.ok("upgrade ~/bin")).stdout).toContain("the manifest itself pins it");
  expect((await laptop.json("upgrade ~/.vimrc")).error.code).toBe("not-managed");
  expect(repo.read("dot.lock")).not.toMatch(new RegExp(`jq|${sha256(V2)}`));
});

test("downloaded files drift like any other, and an edit is never lost", async () => {
  const { server, laptop, repo } = await withDownloads(PLUGIN);
  await laptop.ok("apply");
  await laptop.ok("drift");
  laptop.write("~/.z/a.zsh", "mine\n");
  laptop.remove("~/.z/old.zsh");
  laptop.write("~/.z/custom.zsh", "");
  expect(await laptop.states()).toEqual({ "~/.z/a.zsh": "modified", "~/.z/old.zsh": "missing" });
  expect((await laptop.dot("diff")).stdout).toContain("+mine");
  expect((await laptop.ok("why ~/.z/a.zsh")).stdout).toContain(
    `downloading ${server.url("/z.tgz")}`,
  );
  expect(await laptop.dot("save")).toMatchObject({
    exit: 1,
    stdout: expect.stringContaining("dot track ~/.z/a.zsh"),
  });

  server.set("/z.tgz", V2);
  expect(await laptop.dot("upgrade")).toMatchObject({ exit: 1 });
  expect(laptop.read("~/.z/a.zsh")).toBe("mine\n");
  await laptop.ok("track --force ~/.z/a.zsh");
  await laptop.ok("track ~/.z");
  expect(Object.keys(repo.folder(".z").tree()).sort()).toEqual(["a.zsh", "custom.zsh"]);
  expect(await laptop.states()).toEqual({});
});

test("ignore and untrack let downloaded files go, and mv refuses them", async () => {
  const { laptop, repo } = await withDownloads(PLUGIN + TOOL);
  await laptop.ok("apply");
  laptop.write("~/.z/a.zsh", "mine\n");
  await laptop.ok("ignore ~/.z/a.zsh");
  expect(await laptop.states()).toEqual({});
  expect((await laptop.json("mv ~/.z ~/.y")).error.code).toBe("downloaded");

  await laptop.ok("untrack ~/.z ~/bin/jq");
  expect(await laptop.states()).toEqual({});
  expect([laptop.read("~/.z/old.zsh"), repo.read("dot.yaml").includes("http")]).toEqual([
    long("old"),
    false,
  ]);
});

test("a dropped download leaves leftovers, and gc then empties the store", async () => {
  const { laptop, repo } = await withDownloads(TOOL);
  await laptop.ok("apply");
  repo.write("dot.yaml", "");
  expect(await laptop.states()).toEqual({ "~/bin/jq": "leftover" });
  await laptop.ok("clean");
  await laptop.ok("gc --forget ~/bin/jq");
  expect((await laptop.json("gc --older-than 0s")).downloads).toHaveLength(1);
  expect(laptop.folder(`${STATE}/downloads`).tree()).toEqual({});
});

test.each([
  ["an error page", { status: 404, body: "gone" }, "404"],
  [
    "a sign-in page",
    { body: "<!DOCTYPE html><html>", headers: { "content-type": "text/html" } },
    /html|web page/i,
  ],
  ["a reply that is cut off", { body: V1, fault: "cut" }, /cut off|ended/],
  ["a silent server", { fault: "silent" }, "timed out"],
  ["a loop of redirects", redirect("/z.tgz"), "redirect"],
  ["a name that leads out", tarGz({ "top/../../../evil": "x" }), "evil"],
  ["a file below a link", tarGz({ "top/l": { symlink: "/tmp" }, "top/l/evil": "x" }), "evil"],
  ["too much to strip", tarGz({ a: "x" }), "no file left"],
])("%s fails its own entry alone", async (_, route, said) => {
  const { laptop } = await withDownloads(PLUGIN + TOOL, { "/z.tgz": route });
  const { skipped } = await laptop.json("apply", { env: { DOT_DOWNLOAD_TIMEOUT: "2" } });
  expect(skipped).toMatchObject([{ path: "~/.z", reason: expect.stringMatching(said) }]);
  expect([laptop.exists("~/.z"), laptop.exists("~/bin/jq")]).toEqual([false, true]);
});

test("a link that leads out of its download is not made", async () => {
  const links = { up: "../x", absolute: "/etc", dot: ".", through: "dot/..", "sub/fine": "../a" };
  const members = Object.entries(links).map(([name, symlink]) => [`top/${name}`, { symlink }]);
  const { laptop } = await withDownloads(PLUGIN, { "/z.tgz": tarGz(members) });
  await laptop.dot("apply");
  expect(await laptop.states()).toEqual({
    "~/.z/absolute": "error",
    "~/.z/through": "error",
    "~/.z/up": "error",
  });
});

test("nothing is written through a link that an earlier version has left", async () => {
  const first = tarGz({ "top/real/keep": "k", "top/l": { symlink: "real" } });
  const { server, laptop } = await withDownloads(PLUGIN, { "/z.tgz": first });
  await laptop.ok("apply");
  server.set("/z.tgz", tarGz({ "top/real/keep": "k", "top/l/new": "n" }));
  expect((await laptop.dot("upgrade")).stdout).toContain("dot clean ~/.z/l");
  expect(laptop.exists("~/.z/real/new")).toBe(false);
  await laptop.dot("clean ~/.z/l");
  await laptop.ok("apply");
  expect([laptop.link("~/.z/l"), laptop.read("~/.z/l/new")]).toEqual([null, "n"]);
});

test("an untrusted repo downloads nothing", async () => {
  const { server, laptop } = await withDownloads(PLUGIN + TOOL, {}, "");
  for (const line of ["apply", "upgrade"])
    expect(await laptop.dot(line)).toMatchObject({ exit: 1 });
  expect((await laptop.json("repo trust --dry-run")).heldBack).toEqual([
    `the download ${server.url("/z.tgz")}`,
    `the download ${server.url("/jq")}`,
  ]);
  expect(server.requests()).toEqual([]);
});

test("a damaged lock pins nothing anew, and makes no leftovers", async () => {
  const { server, laptop, repo } = await withDownloads(PLUGIN);
  await laptop.ok("apply");
  repo.write("dot.lock", repo.read("dot.lock").replace(sha256(V1), "abc"));
  expect((await laptop.dot("apply")).stdout).toContain("dot.lock, line 2");
  expect(new Set(Object.values(await laptop.states()))).toEqual(new Set(["error"]));
  expect(server.requests()).toHaveLength(1);
});

test.each([
  ["deleted", (store) => store.remove("")],
  ["altered", (store) => store.write(`archive-${sha256(V1)}/files/top/a.zsh`, long("xx"))],
])("a store that was %s is filled again, and gives no wrong byte", async (_, damage) => {
  const { laptop } = await withDownloads(PLUGIN);
  await laptop.ok("apply");
  damage(laptop.folder(`${STATE}/downloads`));
  laptop.remove("~/.z/a.zsh");
  await laptop.ok("apply");
  expect(laptop.read("~/.z/a.zsh")).toBe(long("a1"));
  expect(await laptop.states()).toEqual({});
});

test("a secret in a URL stays out of the lock and the output", async () => {
  const { server, laptop, repo } = await withDownloads("", { "/word-55/jq": "jq" });
  repo.write(
    "dot.yaml",
    `files: { ~/jq: { url: "${server.url("/{{@@ env.PW @@}}/jq").replace("//", "//me:{{@@ env.PW @@}}@")}" } }`,
  );
  const env = { PW: "word-55" };
  const said = [
    await laptop.dot("drift", { env }),
    await laptop.ok("apply", { env }),
    await laptop.ok("why ~/jq", { env }),
    await laptop.ok("sync", { env }),
    await server.close(),
    await laptop.dot("upgrade", { env }),
  ];
  expect(server.received()[0].headers.authorization).toBe(`Basic ${btoa("me:word-55")}`);
  expect(JSON.stringify(said) + repo.read("dot.lock")).not.toContain("word-55");
});

test("a new pin drops those of URLs that are gone, and keeps those of other hosts", async () => {
  const { server, laptop, repo } = await withDownloads("  ~/jq: { url: \"URL/j{{@@ 'q' @@}}\" }\n");
  const line = (path) => `${sha256(path)}  ${server.url(path)}\n`;
  repo.write("dot.lock", line("/jq-mac") + line("/gone"));
  await laptop.ok("apply");
  expect(repo.read("dot.lock")).toContain(line("/jq-mac"));
  expect(repo.read("dot.lock")).not.toContain("gone");
});

test.each(["sync", "pull"])(
  "of two hosts' first pins, %s takes the one that was pushed",
  async (command) => {
    const { server, laptop } = await withDownloads(TOOL);
    const remote = bareRemote();
    laptop.folder("~/dots").git("push", "--quiet", remote.root, "main");
    await laptop.ok(`repo remote ${remote.root}`);
    const desktop = await joined(remote);
    server.set("/jq", "newer");
    await laptop.ok("sync");

    await desktop.ok(command);
    expect(desktop.read("~/bin/jq")).toBe("newer");
    expect(await desktop.states()).toEqual({});
  },
);

test("while a new URL fails, the old files stay managed, and the failure is named once", async () => {
  const { laptop, repo } = await withDownloads(PLUGIN);
  await laptop.ok("apply");
  repo.write("dot.yaml", repo.read("dot.yaml").replace("z.tgz", "gone.tgz"));
  laptop.write("~/.z/a.zsh", "mine\n");

  expect((await laptop.json("apply")).skipped).toMatchObject([{ path: "~/.z" }]);
  expect(await laptop.states()).toMatchObject({
    "~/.z/a.zsh": "modified",
    "~/.z/old.zsh": "outdated",
  });
  expect((await laptop.json("why ~/.z/old.zsh")).state).toBe("outdated");
  expect((await laptop.json("clean")).changes).toEqual([]);
});

test("a directory that becomes a file makes way for it after clean", async () => {
  const { server, laptop } = await withDownloads(PLUGIN);
  await laptop.ok("apply");
  server.set("/z.tgz", tarGz({ "top/lib": "a file" }));
  await laptop.dot("upgrade");
  await laptop.ok("clean");
  await laptop.ok("apply");
  expect(laptop.read("~/.z/lib")).toBe("a file");
});

test("a download that `untracked` cancels gets a warning", async () => {
  const { laptop } = await withDownloads(`${TOOL}untracked: [~/bin/jq]`);
  expect((await laptop.ok("apply")).stderr).toContain("~/bin/jq is not downloaded");
});
