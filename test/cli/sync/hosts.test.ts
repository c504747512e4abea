import { execFileSync } from "node:child_process";
import { renameSync, writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { allHostStates, bareRemote, joined, published, statesOn } from "../../support/hosts.js";
import { machine } from "../../support/machine.js";

const namesOn = async (host) => (await host.json("hosts")).hosts.map(({ name }) => name);

test("three homes sync, and each of them, offline, shows the true state of all three", async () => {
  const files = { "~/.vimrc": "vim\n", "~/.zshrc": "zsh\n", "~/.old": "old\n" };
  const { laptop, remote } = await published(files);
  const [desktop, server] = [await joined(remote), await joined(remote, "server")];
  await server.ok("sync");
  laptop.write("~/.vimrc", "unsaved\n");
  desktop.write("~/.zshrc", "saved\n");
  await desktop.ok("save");
  await desktop.ok("untrack --delete ~/.old");
  for (const host of [desktop, laptop, desktop]) await host.ok("sync");
  const offline = async (hosts, expected) => {
    renameSync(remote.root, `${remote.root}.away`);
    try {
      for (const host of hosts) expect(await allHostStates(host), host.name).toEqual(expected);
    } finally {
      renameSync(`${remote.root}.away`, remote.root);
    }
  };

  const truth = {
    "laptop ~/.vimrc": "modified",
    "laptop ~/.old": "leftover",
    "server ~/.old": "leftover",
  };
  await offline([laptop, desktop], { ...truth, "server ~/.zshrc": "outdated" });
  for (const host of [server, laptop, desktop]) await host.ok("sync");
  await offline([laptop, desktop, server], truth);

  expect((await server.dot("drift --host laptop")).stdout).toMatch(/modified +~\/\.vimrc +\S+ \S+/);
  const { hosts } = await server.json("hosts");
  expect(hosts).toMatchObject([
    { name: "server", self: true, counts: { ok: 2, leftover: 1 } },
    { name: "desktop", self: false, os: process.platform, counts: { ok: 2, leftover: 0 } },
    { name: "laptop", profile: "laptop", counts: { ok: 1, modified: 1, leftover: 1 } },
  ]);
  const { entries } = await server.json("report --all-hosts");
  const drifted = entries.filter(({ state }) => state !== "ok");
  expect(Object.fromEntries(drifted.map((it) => [`${it.host} ${it.path}`, it.state]))).toEqual(
    truth,
  );
  const { stdout: html } = await server.ok("report --all-hosts --format html");
  for (const word of ["laptop", "desktop", "server", ".vimrc", ".old"])
    expect(html).toContain(word);
});

test("a file edited on two hosts is pointed out, and its history has both and the commits", async () => {
  const { laptop, remote } = await published({ "~/.a": "a\n", "~/.same": "a\n" });
  const desktop = await joined(remote);
  laptop.fill({ "~/.a": "laptop\n", "~/.same": "same\n" });
  desktop.fill({ "~/.a": "desktop\n", "~/.same": "same\n" });
  await laptop.ok("sync");

  expect((await desktop.ok("sync")).stdout).toContain("~/.a, on desktop and laptop");
  const { overlaps } = await desktop.json("drift --all-hosts");
  expect(overlaps).toEqual([{ path: "~/.a", hosts: ["desktop", "laptop"] }]);
  expect((await desktop.json("history ~/.a")).versions).toMatchObject([
    { version: 2, host: "desktop", event: "edited" },
    { version: null, host: "laptop", event: "edited" },
    { version: 1, host: "desktop", event: "applied" },
    ...[{ version: null }, { version: null }],
  ]);
});

test("a changed template makes a host outdated, a file let go does not, and variants count as used", async () => {
  const { laptop, remote } = await published({ "~/.t": "{{@@ profile @@}}\n", "~/.kept": "k\n" });
  laptop.repo.fill({
    "dot.yaml": "files:\n  ~/.t: { template: true }\n",
    "_profiles/desktop/.d": "d\n",
    "_profiles/retired/.r": "r\n",
  });
  await laptop.ok("sync");
  await (await joined(remote)).ok("sync");
  laptop.repo.write(".t", "{{@@ profile @@}}!\n");
  await laptop.ok("untrack ~/.kept");
  await laptop.ok("sync");

  expect(await allHostStates(laptop)).toEqual({ "desktop ~/.t": "outdated" });
  expect((await laptop.json("list --unused")).entries).toEqual([
    { repo: "main", source: "~/.local/share/dot/repo/_profiles/retired/.r" },
  ]);
});

test("a state holds no content, no secret's hash, no orphan's name and nothing of another repo", async () => {
  const { laptop, remote } = await published({ "~/.plain": "plain words\n" });
  laptop.fill({ "~/.netrc": "password x\n", "~/.t": "text\n", "~/.d/f": "f\n" });
  await laptop.ok("track ~/.netrc --encrypt");
  await laptop.ok("track ~/.t --template");
  await laptop.ok("track ~/.d");
  laptop.write("~/.d/stray-name", "x\n");
  const work = await laptop.addRepo("acme", { "_profiles/acme-ops/.acme-vpn": "vpn\n" }, "--trust");
  const workRemote = bareRemote();
  work.git("remote", "add", "origin", workRemote.root);
  await laptop.ok("profile acme-ops");
  await laptop.ok("sync");

  const [text] = statesOn(remote);
  expect(text + remote.git("log", "--all", "--patch")).not.toMatch(/acme|stray-name|password x/);
  expect(text).not.toContain("plain words");
  const { entries, events, orphans } = JSON.parse(text).states[0];
  const hashed = [...entries, ...events].filter(({ hash, size }) => hash ?? size);
  expect([...new Set(hashed.map(({ path }) => path))].sort()).toEqual(["~/.d/f", "~/.plain"]);
  expect(orphans).toBe(1);
  expect(statesOn(workRemote)[0]).toContain(".acme-vpn");
});

test("the first sync says what it publishes, and --no-share withdraws it for good", async () => {
  const { laptop, remote } = await published({ "~/.a": "a\n" });
  const desktop = await joined(remote);
  expect((await desktop.ok("sync")).stderr).toContain("publishes this host's state");
  expect((await laptop.ok("sync")).stderr).toBe("");

  await desktop.ok("sync --no-share");
  await desktop.ok("sync");
  await laptop.ok("sync");
  expect([await namesOn(laptop), await namesOn(desktop)]).toEqual([
    ["laptop"],
    ["desktop", "laptop"],
  ]);
});

test("rename reaches the others, and a forgotten host stays away until it syncs again", async () => {
  const { laptop, remote } = await published({ "~/.a": "a\n" });
  const desktop = await joined(remote);
  await desktop.ok("hosts rename tower");
  await desktop.ok("sync", { env: { DOT_HOST: "dhcp-17" } });
  await laptop.ok("sync");
  expect((await laptop.json("hosts")).hosts[1]).toMatchObject({
    name: "tower",
    profile: "desktop",
  });
  expect(await laptop.dot("drift --host towr")).toMatchObject({
    exit: 2,
    stderr: expect.stringMatching(/"tower"/),
  });

  await laptop.ok("hosts rename tower attic");
  await laptop.ok("hosts forget attic");
  await laptop.ok("sync");
  expect([await namesOn(laptop), statesOn(remote).length]).toEqual([["laptop"], 1]);
  await desktop.ok("sync");
  await laptop.ok("sync");
  expect(await namesOn(laptop)).toEqual(["laptop", "attic"]);
});

test("export and import need no git, and an older state never replaces a newer one", async () => {
  const [laptop, server] = [await machine(), await machine({}, { name: "server" })];
  const shared = laptop.outside.folder("dropbox").fill({ ".a": "a\n", ".b": "b\n" });
  for (const host of [laptop, server]) {
    await host.ok(`repo add ${shared.root}`);
    await host.ok("apply");
  }
  const older = JSON.parse((await server.ok("hosts export")).stdout);
  older.states[0].at = Date.UTC(2100, 0);
  server.write("~/.a", "edited\n");
  await laptop.ok("hosts import -", { input: (await server.ok("hosts export")).stdout });
  laptop.write("~/older.json", JSON.stringify(older));
  expect((await laptop.json("hosts import ~/older.json")).changes).toEqual([]);

  laptop.write("~/.b", "newer\n");
  await laptop.ok("save");
  expect(await allHostStates(laptop)).toEqual({
    "server ~/.a": "modified",
    "server ~/.b": "outdated",
  });
});

test("a bad state is refused by import, and skipped by sync", async () => {
  const { laptop, remote } = await published({ "~/.a": "a\n" });
  const good = JSON.parse(statesOn(remote)[0]).states[0];
  const host = { id: "other", name: "other", os: "linux" };
  const document = (change) =>
    JSON.stringify({ version: 1, states: [{ ...good, host, ...change }] });
  const bad = [
    ["{", /not JSON/],
    ['{"version": 2}', /upgrade dot/],
    [document({ entries: [{ ...good.entries[0], path: "~/../x" }] }), /entries\.0\.path/],
    [document({ host: { ...host, name: "\x1b[2J" } }), /host\.name/],
    [document({ at: 1e18 }), /states\.0\.at/],
    [document({}).padEnd(33 * 1024 * 1024), /larger than 32 MiB/],
  ];
  for (const [input, message] of bad) {
    const { exit, stderr } = await laptop.dot("hosts import -", { input });
    expect([exit, stderr]).toEqual([2, expect.stringMatching(message)]);
  }

  const forge = laptop.outside.folder("forge").fill({});
  forge.git("init");
  const refs = { other: document({}), impostor: document({}), broken: "{", huge: bad[5][0] };
  for (const [id, text] of Object.entries(refs)) {
    forge.write("state.json", text);
    forge.commit();
    forge.git("push", remote.root, `HEAD:refs/dot/hosts/${id}`);
  }
  expect((await laptop.ok("sync")).stderr.match(/not a valid host state/g)).toHaveLength(3);
  expect(await namesOn(laptop)).toEqual(["laptop", "other"]);
});

test("a copied home gets an id of its own, and a lost ledger keeps its id", async () => {
  const { laptop, remote } = await published({ "~/.a": "a\n" });
  const copy = await machine();
  execFileSync("cp", ["-a", `${laptop.home}/.`, copy.home]);
  expect((await copy.ok("sync")).stderr).toContain("an id of its own");
  expect(await namesOn(copy)).toEqual(["laptop", expect.stringMatching(/^laptop#/)]);

  const [{ id }] = (await laptop.json("hosts")).hosts;
  laptop.remove("~/.local/state/dot/ledger.db");
  await laptop.ok("sync");
  expect((await laptop.json("hosts")).hosts[0].id).toBe(id);
  expect(statesOn(remote)).toHaveLength(2);
});

test("of two machines from one disk image, the one that finds the other's state takes a new id", async () => {
  const { laptop, remote } = await published({ "~/.a": "a\n" });
  const twin = JSON.parse(statesOn(remote)[0]);
  twin.states[0].sequence++;
  const forge = laptop.outside.folder("twin").fill({ "state.json": JSON.stringify(twin) });
  forge.git("init");
  forge.commit();
  forge.git("push", "--force", remote.root, `HEAD:refs/dot/hosts/${twin.states[0].host.id}`);

  expect((await laptop.ok("sync")).stderr).toContain("an id of its own");
  expect(await namesOn(laptop)).toHaveLength(2);
});

test("a sync with nothing new imports nothing, in as many git processes for 40 hosts as for 2", async () => {
  const { laptop, remote } = await published({ "~/.a": "a\n" });
  const { states } = JSON.parse(statesOn(remote)[0]);
  const addHosts = (from, to) => {
    const commits = Array.from({ length: to - from }, (_, index) => {
      const host = { id: `h${from + index}`, name: `h${from + index}`, os: "linux" };
      const text = JSON.stringify({ version: 1, states: [{ ...states[0], host }] });
      return `commit refs/dot/hosts/${host.id}\ncommitter dot <> 0 +0000\ndata 0\nM 100644 inline state.json\ndata ${text.length}\n${text}\n`;
    });
    execFileSync("git", ["fast-import", "--quiet"], {
      cwd: remote.root,
      env: remote.env,
      input: commits.join(""),
    });
  };
  const traced = async () => {
    const trace = laptop.outside.path("trace");
    writeFileSync(trace, "");
    const { repos } = await laptop.json("sync", { env: { GIT_TRACE: trace } });
    return { ...repos[0], processes: laptop.outside.read("trace").match(/built-in: git/g).length };
  };

  addHosts(0, 2);
  expect((await traced()).imported).toBe(2);
  const few = await traced();
  addHosts(2, 40);
  expect((await traced()).imported).toBe(38);
  expect(await traced()).toEqual({ ...few, imported: 0, published: false });
});
