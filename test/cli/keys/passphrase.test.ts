import { armor, Encrypter } from "age-encryption";
import { expect, test } from "vitest";
import { needsPassphrase } from "../../../src/secrets/age.js";
import { withContext } from "../../support/in-process.js";
import {
  AGE_KEY,
  ageKey,
  answering,
  SSH_KEY,
  sharing,
  sshKey,
  withPassphrase,
} from "../../support/keys.js";
import { query, tracesOf } from "../../support/ledger.js";
import { dotInShell, machine } from "../../support/machine.js";

const PASSPHRASE = "sésame ouvre-toi";
const right = { env: answering(PASSPHRASE) };

const LOCKED = {
  "an SSH key": async () => {
    const { text, line } = sshKey({ passphrase: PASSPHRASE });
    return { files: { [SSH_KEY]: text }, key: line };
  },
  "an RSA key in PEM": async () => {
    const { privateKey, line } = sshKey({ type: "rsa" });
    const how = { type: "pkcs1", format: "pem", cipher: "aes-128-cbc", passphrase: PASSPHRASE };
    return {
      files: { "~/.ssh/id_rsa": privateKey.export(how), "~/.ssh/id_rsa.pub": line },
      key: line,
    };
  },
  "an age identity": async () => {
    const { text, key } = await ageKey();
    return { files: { [AGE_KEY]: await withPassphrase(text, PASSPHRASE) }, key };
  },
  "an armored age identity": async () => {
    const { text, key } = await ageKey();
    return { files: { [AGE_KEY]: armor.encode(await withPassphrase(text, PASSPHRASE)) }, key };
  },
};

async function lockedBy(kind = "an SSH key") {
  const { files, key } = await LOCKED[kind]();
  return { ...(await sharing(files, { publicKeys: [key] })), key, path: Object.keys(files)[0] };
}

test.each(Object.keys(LOCKED))("the passphrase of %s is fetched once a run", async (kind) => {
  const { desktop, path } = await lockedBy(kind);

  const [{ reason }] = (await desktop.json("apply", { env: answering("guess") })).skipped;
  expect(reason).toBe(`the passphrase for ${path} is wrong`);
  await desktop.ok("apply", right);

  expect([desktop.read("~/.netrc"), desktop.read("~/.token")]).toEqual(["one\n", "two\n"]);
  expect(desktop.read("~/asked")).toBe(`${desktop.path(path)}\n`.repeat(2));
});

test.each(["an SSH key", "an age identity"])(
  "looking never asks for the passphrase of %s",
  async (kind) => {
    const { desktop } = await lockedBy(kind);
    const lines = [
      "list",
      "history",
      "report",
      "why ~/.netrc",
      "key list",
      "doctor",
      "apply -n",
      "sync -n",
    ];

    for (const line of lines) expect((await desktop.dot(line, right)).exit, line).toBeLessThan(2);
    await desktop.ok(["completions", "answer", "dot key remove "], right);
    const planned = await desktop.json(["key", "add", "--dry-run", sshKey().line], right);

    expect(planned.changes).toHaveLength(3);
    expect(await desktop.dot("drift", right)).toMatchObject({ exit: 1 });
    expect(desktop.exists("~/asked")).toBe(false);
  },
);

test("each way of not getting the passphrase has its code and its hint", async () => {
  const { desktop } = await lockedBy();
  const errorWith = async (env) =>
    (await desktop.json(["key", "add", sshKey().line], { env })).error;

  expect(await errorWith({})).toMatchObject({
    code: "locked",
    hint: expect.stringContaining("DOT_PASSPHRASE_COMMAND"),
  });
  expect(await errorWith(answering("guess"))).toMatchObject({ code: "passphrase" });
  const failed = await errorWith({
    DOT_PASSPHRASE_COMMAND: "echo hidden; echo hidden >&2; exit 3",
  });
  expect(failed).toMatchObject({
    code: "locked",
    message: expect.stringContaining("exited with 3"),
  });
  expect(JSON.stringify(failed)).not.toContain("hidden");
});

test("a locked key is left alone if another key opens the file, or the file is not for it", async () => {
  const [locked, open] = [sshKey({ passphrase: PASSPHRASE }), await ageKey()];
  const files = { [SSH_KEY]: locked.text };
  const { laptop, desktop } = await sharing(files, { publicKeys: [sshKey().line] });

  expect((await desktop.json("apply", right)).skipped[0].hint).toContain(locked.key);
  await laptop.ok(["key", "add", locked.line, open.key]);
  desktop.write(AGE_KEY, open.text, 0o600);
  await desktop.ok("apply", right);

  expect(desktop.exists("~/asked")).toBe(false);
});

test("needsPassphrase is true only where a locked key is the only one that may open the file", async () => {
  const { laptop, desktop } = await lockedBy();
  const source = laptop.repo.bytes(".netrc");
  const stranger = await machine({ [SSH_KEY]: sshKey({ passphrase: PASSPHRASE }).text });
  const needs = (host) => withContext(host, () => needsPassphrase(source));

  expect([await needs(desktop), await needs(laptop), await needs(stranger)]).toEqual([
    true,
    false,
    false,
  ]);
  desktop.write(AGE_KEY, laptop.read(AGE_KEY), 0o600);
  expect(await needs(desktop)).toBe(false);
});

test.each(["an SSH key", "an age identity"])(
  "with %s, encrypting and history need no passphrase",
  async (kind) => {
    const { desktop } = await lockedBy(kind);
    await desktop.ok("apply", right);
    desktop.write("~/.new", "hidden words\n");

    await desktop.ok("track --encrypt ~/.new");

    expect((await desktop.json("key list")).recipients).toMatchObject([
      { self: false },
      { self: true },
    ]);
    expect((await desktop.ok("show ~/.new --at 1")).stdout).toBe("hidden words\n");
    expect(tracesOf(desktop, "hidden words")).toEqual([]);
  },
);

test("no lock is held while the passphrase is awaited, and a change in that time stops the command", async () => {
  const { laptop, desktop } = await lockedBy();
  const manifest = laptop.repo.read("dot.yaml");
  const env = { DOT_PASSPHRASE_COMMAND: `${dotInShell} vars set a b >&2 && echo '${PASSPHRASE}'` };

  const { error } = await desktop.json(["key", "add", sshKey().line], { env });

  expect(error).toMatchObject({ code: "changed" });
  expect((await desktop.json("vars")).vars).toContainEqual(expect.objectContaining({ name: "a" }));
  expect(laptop.repo.read("dot.yaml")).toBe(manifest);
});

test("a version that an earlier release encrypted with age stays readable, and is no damage", async () => {
  const laptop = await machine({ "~/.netrc": "one\n" });
  await laptop.ok("track --encrypt ~/.netrc");
  const encrypter = new Encrypter();
  encrypter.addRecipient((await laptop.json("key")).recipient);
  const blob = Buffer.from(await encrypter.encrypt("one\n"));
  const id = "(select blob from versions where path = '~/.netrc')";
  query(laptop, `update blobs set encoding = 'age', data = ? where id in ${id}`, blob);
  expect((await laptop.ok("show ~/.netrc --at 1")).stdout).toBe("one\n");

  laptop.write(AGE_KEY, await withPassphrase(laptop.read(AGE_KEY), PASSPHRASE), 0o600);

  expect(await laptop.json("doctor --repair")).toMatchObject({ findings: [] });
  expect((await laptop.json("show ~/.netrc --at 1")).error.code).toBe("locked");
  expect((await laptop.ok("show ~/.netrc --at 1", right)).stdout).toBe("one\n");
});

test("after key add and its undo, drift is clean without the passphrase", async () => {
  const { desktop } = await lockedBy();
  await desktop.ok("apply", right);

  await desktop.ok(["key", "add", sshKey().line], right);
  expect(await desktop.states()).toEqual({});
  await desktop.ok("undo");
  expect(await desktop.states()).toEqual({});
});
