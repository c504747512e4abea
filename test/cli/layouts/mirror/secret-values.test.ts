import Database from "better-sqlite3";
import { expect, test } from "vitest";
import { bareRemote, script, statesOn } from "../../../support/hosts.js";
import { machine } from "../../../support/machine.js";
import { objectsOf, placesOf } from "../../../support/marker.js";

const MARKER = "Zx9-marker-Qw7";
const TEMPLATE = "host example.org\nlogin {{@@ mail @@}}\nport 25\n";

/** A home with a password manager, whose vault is the environment variable STORED. */
async function withVault(manifest, template = TEMPLATE) {
  const host = await machine(
    { "~/bin/pass": script('printf "%s" "$STORED"') },
    { env: { STORED: MARKER } },
  );
  host.env.PATH = `${host.path("~/bin")}:${host.env.PATH}`;
  const files = {
    "dot.yaml": `${manifest}\nfiles: { ~/.rc: { template: true } }\n`,
    ".rc": template,
  };
  return { host, repo: await host.addRepo("dots", files, "--trust") };
}

async function expectHidden(host, lines, marker = MARKER) {
  for (const line of lines) {
    const { stdout, stderr } = await host.dot(line);
    expect(stdout + stderr, `${line}`).not.toContain(marker);
    expect(
      placesOf(host, marker).filter((path) => path !== ".rc"),
      `${line}`,
    ).toEqual([]);
  }
}

test("after every command, a value from a password manager is nowhere but in its target", async () => {
  const { host, repo } = await withVault("commands: { mail: pass show mail }");
  const remote = bareRemote();
  await expectHidden(host, ["diff", "apply", `repo remote ${remote.root}`]);
  expect(host.read("~/.rc")).toContain(MARKER);

  host.write("~/.rc", `${host.read("~/.rc")}again ${MARKER}\n`);
  expect((await host.dot("diff")).stdout).toContain("+again ********");
  await expectHidden(host, [
    "drift",
    "save",
    "sync --save",
    "history ~/.rc --patch",
    "diff --at 1 --json",
    "apply --force",
    "undo",
    "restore ~/.rc --at 1",
    "report --format html",
    "doctor",
    "log",
  ]);
  expect(objectsOf(remote)).not.toContain(MARKER);

  const hashes = [
    ...(await host.json("report")).entries,
    ...(await host.json("history ~/.rc")).versions.filter(({ version }) => version),
    ...(await host.json(["query", "select hash from history"])).rows,
  ].map(({ hash }) => hash ?? null);
  expect(new Set(hashes)).toEqual(new Set([null]));
  expect(statesOn(remote).join()).not.toContain(await hashOf(host.read("~/.rc")));

  host.env.STORED = "a-new-value-2";
  repo.remove(".rc");
  await expectHidden(host, ["diff", "clean", "undo", "gc --keep 1 --older-than 0"]);
  expect((await host.ok("show ~/.rc")).stdout).toContain(MARKER);
});

test.each([
  ["a name", `commands: { api_token: 'echo "$STORED"' }`, "{{@@ api_token @@}}", MARKER],
  ["the environment", "", "{{@@ env.MY_PASSWORD @@}}", MARKER],
  ["a filter", "commands: { mail: pass mail }", "{{@@ mail | upper @@}}", MARKER.toUpperCase()],
])(
  "a value is secret by %s too, and so is one typed in its place",
  async (_, manifest, value, marker) => {
    const { host } = await withVault(manifest, `a\nkey ${value}\n`);
    host.env.MY_PASSWORD = MARKER;
    await expectHidden(host, ["diff", "apply"], marker);
    host.write("~/.rc", "a\nkey typed-by-hand\n");
    await expectHidden(host, ["diff", "history ~/.rc --patch", "apply --force"], "typed-by-hand");
  },
);

test("a known value, or what looks like a secret, is encrypted however it reaches the ledger", async () => {
  const token = `ghp_${"a1B2".repeat(9)}`;
  const { host } = await withVault("commands: { mail: pass show mail }");
  host.fill({ "~/.c/rc": "", "~/.plain": "1" });
  await host.ok("apply");
  await host.ok("track ~/.c ~/.plain");
  host.fill({ "~/.c/stray": `${"padding\n".repeat(1000)}${token}\n`, "~/.plain": MARKER });

  expect((await host.json("save ~/.plain")).skipped[0].reason).toContain("the value of mail");
  await host.ok("clean --orphans");
  await host.ok("apply --force");
  expect([placesOf(host, token), placesOf(host, MARKER)]).toEqual([[], [".rc"]]);
  await host.ok("undo");
  expect(host.read("~/.plain")).toBe(MARKER);
});

test("versions that were stored in clear are encrypted once they are known to be secret", async () => {
  const { host, repo } = await withVault("", `login ${MARKER}\n`);
  await host.ok("apply");
  repo.remove(".git");
  repo.fill({
    "dot.yaml": `commands: { mail: pass mail }\n${repo.read("dot.yaml")}`,
    ".rc": "login {{@@ mail @@}}\n",
  });
  await expectHidden(host, ["drift"]);
  expect((await host.ok("show ~/.rc --at 1")).stdout).toBe(`login ${MARKER}\n`);
});

test("what a ledger of the first format holds in clear is searched once, and its backup goes", async () => {
  const host = await machine({ "~/.netrc": "machine a\n" });
  await host.ok("track ~/.netrc");
  const ledger = new Database(host.path("~/.local/state/dot/ledger.db"));
  ledger
    .prepare("update blobs set data = ?, hash = ?, size = 33")
    .run(Buffer.from(OLD_NETRC), await hashOf(OLD_NETRC));
  ledger.prepare("update versions set hash = ?, size = 33").run(await hashOf(OLD_NETRC));
  ledger.exec(
    "delete from entries; alter table entries drop column part; drop table fetched_secrets; drop table step_runs; alter table host_states drop column setup; drop table mounts; drop table owed_scans; drop table secret_values; drop table untrusted_files; pragma user_version = 1",
  );
  ledger.close();

  await expectHidden(host, ["drift"]);
  expect((await host.ok("show ~/.netrc --at 1")).stdout).toBe(OLD_NETRC);
});

const OLD_NETRC = `machine a password ${MARKER}`;
const hashOf = async (text) => (await (await import("xxhash-wasm")).default()).h64ToString(text);

test.each([
  ["prints nothing", ""],
  ["prints only its prompt", "? Master password: [input is hidden] "],
])("a locked vault that %s and exits 0 is an error, and the target stays", async (_, answer) => {
  const { host } = await withVault("commands: { mail: pass show mail }");
  await host.ok("apply");
  host.env.STORED = answer;
  expect(await host.states()).toEqual({ "~/.rc": "error" });
  expect((await host.dot("apply --force")).exit).toBe(1);
  expect(host.read("~/.rc")).toContain(MARKER);
});

test("a dotdrop dynvariable from a password manager is a secret too", async () => {
  const { host } = await withVault("");
  await host.ok("repo remove dots");
  const config =
    "config: {}\ndynvariables: { mail: pass mail }\ndotfiles: { f: { src: rc, dst: ~/.rc } }\nprofiles: { laptop: { dotfiles: [f] } }\n";
  await host.addRepo("drop", { "config.yaml": config, "dotfiles/rc": TEMPLATE }, "--trust");
  await expectHidden(host, ["diff", "apply", "history ~/.rc --patch"]);
  host.env.STORED = "";
  expect(await host.states()).toEqual({ "~/.rc": "error" });
});

test("without the ledger's key, doctor says so and new secrets are still kept", async () => {
  const { host } = await withVault("commands: { mail: pass show mail }");
  await host.ok("apply");
  const KEY = "~/.local/state/dot/ledger.key";
  const backup = host.read(KEY);
  host.remove(KEY);
  expect((await host.dot("doctor")).stdout).toContain("lacks the key");

  await host.ok("apply", { env: { STORED: "a-new-value-2" } });
  host.write(KEY, host.read(KEY) + backup);
  expect((await host.ok("show ~/.rc --at 1")).stdout).toContain(MARKER);
});

test("a template's error does not quote a secret", async () => {
  const { host } = await withVault("commands: { mail: pass mail }", "{%@@ include mail @@%}");
  expect((await host.dot("drift")).stdout).toContain('there is no file "********"');
});
