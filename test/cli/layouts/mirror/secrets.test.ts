import { inflateRawSync } from "node:zlib";
import Database from "better-sqlite3";
import { expect, test } from "vitest";
import { machine } from "../../../support/machine.js";

const netrc = (password) =>
  `${"# a line that compresses well\n".repeat(20)}machine a password ${password}\n`;
const TOKEN = `ghp_${"q7Zk3Xw9L".repeat(4)}`;
const publicKey = (host) => /age1\w+/.exec(host.read(".config/dot/age.key"))[0];

/** All that dot has stored, with the ledger's compressed blobs unpacked. */
function stored(host) {
  const ledger = new Database(host.path(".local/state/dot/ledger.db"), { readonly: true });
  const packed = ledger.prepare("select data from blobs where encoding = 'deflate'").pluck().all();
  ledger.close();
  return [
    ...Object.values(host.folder(".local").tree(/^$/)),
    ...packed.map((data) => inflateRawSync(data)),
  ].join("");
}

test("an encrypted file is in neither repo nor ledger, yet history, restore and undo work", async () => {
  const laptop = await machine({ ".netrc": netrc("first-word") });

  expect((await laptop.ok("track --encrypt .netrc")).stderr).toContain("Back it up");
  laptop.write(".netrc", netrc("second-word"));
  await laptop.ok("save");
  laptop.write(".netrc", netrc("third-word"));
  expect((await laptop.dot("diff")).stdout).not.toMatch(/(second|third)-word/);
  await laptop.ok("apply --force");

  expect(laptop.read(".netrc")).toBe(netrc("second-word"));
  await laptop.ok("undo");
  expect(laptop.read(".netrc")).toBe(netrc("third-word"));
  await laptop.ok("restore .netrc --at 1");
  expect(laptop.read(".netrc")).toBe(netrc("first-word"));
  expect((await laptop.json("history .netrc")).versions.map(({ hash }) => hash)).toContain(null);
  expect(stored(laptop).match(/(first|second|third)-word/)?.[0]).toBeUndefined();
  expect(laptop.mode(".config/dot/age.key")).toBe(0o600);
});

test("encrypting a linked file replaces the link, and its plain versions leave the ledger", async () => {
  const laptop = await machine({ ".netrc": netrc("first-word") });
  await laptop.ok("track --allow-secret --method symlink .netrc");
  expect(stored(laptop)).toContain("first-word");
  laptop.write(".netrc", netrc("second-word"));

  await laptop.ok("track --encrypt .netrc");

  expect([laptop.link(".netrc"), laptop.read(".netrc")]).toEqual([null, netrc("second-word")]);
  expect(await laptop.states()).toEqual({});
  expect(stored(laptop).match(/(first|second)-word/)?.[0]).toBeUndefined();
});

test("a host without the key gets an error for those files alone, until it is a recipient", async () => {
  const laptop = await machine({ ".netrc": netrc("word"), ".vimrc": "a" });
  const desktop = await machine({}, { name: "desktop" });
  await laptop.ok("track --encrypt .netrc");
  await laptop.ok("track .vimrc");
  await desktop.ok(["repo", "add", laptop.repo.root]);

  expect(await desktop.dot("apply")).toMatchObject({ exit: 1 });
  expect(await desktop.states()).toEqual({ "~/.netrc": "error" });

  const { recipient } = await desktop.json("key");
  expect(recipient).toBe(publicKey(desktop));
  const alone = laptop.repo.read("dot.yaml");
  laptop.repo.write("dot.yaml", alone.replace("recipients:\n", `recipients:\n  - ${recipient}\n`));
  expect((await laptop.json("save")).changes).toEqual([{ path: "~/.netrc", action: "re-encrypt" }]);
  expect((await laptop.json("save")).changes).toEqual([]);
  await desktop.ok("apply");
  expect([desktop.read(".netrc"), desktop.mode(".netrc")]).toEqual([netrc("word"), 0o600]);

  laptop.repo.write("dot.yaml", alone);
  await laptop.ok("save");
  expect([await desktop.states(), await laptop.states()]).toEqual([{ "~/.netrc": "error" }, {}]);
});

test("a source that is marked as encrypted and is not gets a hint that settles it", async () => {
  const laptop = await machine({ notes: "plain words\n" });
  await laptop.ok("track notes");
  laptop.repo.write("dot.yaml", "files: { notes: { encrypt: true } }\n");

  expect((await laptop.dot("apply")).stdout).toContain("dot track --encrypt");
  await laptop.ok("track --encrypt notes");

  expect(await laptop.states()).toEqual({});
  expect(laptop.repo.read("notes")).toMatch(/^-----BEGIN AGE ENCRYPTED FILE/);
});

test("striking `encrypt` from the manifest is an error, and deploys no age file", async () => {
  const laptop = await machine({ notes: "words\n" });
  await laptop.ok("track --encrypt notes");
  laptop.repo.write("dot.yaml", "# nothing\n");

  expect((await laptop.dot("apply --force")).stdout).toContain("dot untrack ~/notes");
  expect(laptop.read("notes")).toBe("words\n");
  await laptop.ok("untrack notes");
  await laptop.ok("track notes");
  expect([await laptop.states(), laptop.repo.read("notes")]).toEqual([{}, "words\n"]);
});

test("a damaged source or identity is an error, and the target stays", async () => {
  const laptop = await machine({ notes: "words" });
  await laptop.ok("track --encrypt notes");
  const source = laptop.repo.read("notes");

  laptop.repo.write("notes", source.replaceAll("\n", "\r\n"));
  expect(await laptop.states()).toEqual({});
  laptop.repo.write("notes", source.slice(0, -60));
  expect((await laptop.dot("apply --force")).stdout).toContain("is damaged");
  laptop.repo.write("notes", source);
  laptop.write(".config/dot/age.key", "oops");
  expect((await laptop.dot("apply --force")).stdout).toContain("is not an age identity");
  expect([laptop.read("notes"), laptop.read(".config/dot/age.key")]).toEqual(["words", "oops"]);
});

test("track refuses a secret by file and line, never by value, and skips it in a directory", async () => {
  const laptop = await machine({ "app/rc": `a\nexport GH=${TOKEN}\n`, "app/fine": "" });

  const named = await laptop.dot("track app/rc");
  const whole = await laptop.dot("track app");

  expect([named.exit, whole.exit]).toEqual([2, 1]);
  for (const said of [named.stderr, whole.stdout]) {
    expect(said).toContain("~/app/rc: line 2");
    expect(said).not.toContain(TOKEN);
  }
  expect([laptop.repo.exists("app/fine"), laptop.repo.exists("app/rc")]).toEqual([true, false]);
  expect(await laptop.states()).toEqual({ "~/app/rc": "orphan" });
  expect(stored(laptop)).not.toContain(TOKEN);
});

test.each([
  ["--allow-secret", true],
  ["--encrypt", false],
])("save refuses a new secret, until %s settles it for good", async (flag, isPlain) => {
  const laptop = await machine({ rc: "a\n", other: "a\n" });
  await laptop.ok("track rc other");
  laptop.fill({ rc: `GH=${TOKEN}\n`, other: "b\n" });

  expect(await laptop.dot("save")).toMatchObject({ exit: 1 });
  expect([laptop.repo.read("rc"), laptop.repo.read("other")]).toEqual(["a\n", "b\n"]);
  expect((await laptop.dot("diff")).stdout).not.toContain(TOKEN);
  await laptop.ok(`save ${flag}`);
  laptop.write("rc", `OTHER=${TOKEN}\n`);
  await laptop.ok("save");

  expect(laptop.repo.read("rc").includes(TOKEN)).toBe(isPlain);
  expect(await laptop.states()).toEqual({});
});

test("a secret that a template takes from a command does not stop a save", async () => {
  const laptop = await machine({ vault: TOKEN });
  const repo = await laptop.addRepo(
    "r",
    {
      "dot.yaml": "commands: { token: cat ~/vault }\nfiles: { rc: { template: true } }",
      rc: "GH={{@@ token @@}}\nold\n",
    },
    "--trust",
  );
  await laptop.ok("apply");
  laptop.write("rc", `GH=${TOKEN}\nnew\n`);

  await laptop.ok("save");

  expect(repo.read("rc")).toBe("GH={{@@ token @@}}\nnew\n");
});

test("save --encrypt encrypts a file that is named, whatever it holds", async () => {
  const laptop = await machine({ diary: "a" });
  await laptop.ok("track diary");
  laptop.write("diary", "private words");

  await laptop.ok("save --encrypt diary");

  expect([stored(laptop).includes("private words"), await laptop.states()]).toEqual([false, {}]);
});

test("in an encrypted directory, new files are encrypted too and links stay links", async () => {
  const laptop = await machine({
    "keys/a": "first-word",
    "keys/gone": "",
    "keys/current": { link: "a" },
  });
  await laptop.ok("track keys");
  laptop.remove("keys/gone");
  expect((await laptop.json("track --encrypt keys")).error.hint).toContain("dot apply");
  await laptop.ok("apply");

  await laptop.ok("track --encrypt keys");
  laptop.fill({ "keys/b": "second-word", "keys/next": { link: "b" } });
  await laptop.ok("save --orphans");
  laptop.remove("keys");
  await laptop.ok("apply");

  expect([laptop.link("keys/current"), laptop.read("keys/next")]).toEqual(["a", "second-word"]);
  expect(stored(laptop).includes("second-word")).toBe(false);
});

test("a secret in a template is told to move into a variable", async () => {
  const laptop = await machine({ rc: "a\n" });
  await laptop.ok("track --template rc");
  laptop.write("rc", `a\nGH=${TOKEN}\n`);

  const [{ hint }] = (await laptop.json("save")).skipped;

  expect(hint).toContain("`env` or from `commands`");
  expect(hint).not.toContain("--encrypt");
});

test("the hint for a secret in a linked directory leads to its encryption", async () => {
  const laptop = await machine({ "app/rc": "a\n" });
  await laptop.ok("track --link-dir app");
  laptop.write("app/rc", `GH=${TOKEN}\n`);

  expect((await laptop.dot("save")).stdout).toContain(
    "`dot track --method symlink ~/app`, then `dot track --encrypt <file>`",
  );
  await laptop.ok("track --method symlink ~/app");
  await laptop.ok("track --encrypt ~/app/rc");

  expect([laptop.read("app/rc"), await laptop.states()]).toEqual([`GH=${TOKEN}\n`, {}]);
  expect(stored(laptop)).not.toContain(TOKEN);
});
