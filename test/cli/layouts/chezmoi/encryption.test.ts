import { armor, Decrypter, Encrypter } from "age-encryption";
import { expect, test } from "vitest";
import { chezmoiHost } from "../../../support/chezmoi-host.js";
import { AGE_KEY, ageKey, withPassphrase } from "../../../support/keys.js";

const identity = await ageKey();
const KEY = "~/.config/chezmoi/key.txt";
const AGE = { encryption: "age", age: { identity: KEY, recipient: identity.key } };
const WITH_KEY = { config: AGE, files: { [KEY]: identity.text } };
const ASKS = { env: { DOT_PASSPHRASE_COMMAND: "ask" }, programs: { ask: "echo sesame" } };

async function sealed(text, { key } = identity) {
  const encrypter = new Encrypter();
  encrypter.addRecipient(key);
  return armor.encode(await encrypter.encrypt(text));
}

function opened(text) {
  const decrypter = new Decrypter();
  decrypter.addIdentity(identity.text.trim());
  return decrypter.decrypt(armor.decode(text), "text");
}

test("age files are deployed, saved and tracked with the config's keys", async () => {
  const host = await chezmoiHost(
    {
      "encrypted_dot_plain.age": await sealed("one\n"),
      "encrypted_dot_made.tmpl.age": await sealed("{{ add 1 1 }}\nline\n"),
    },
    { ...WITH_KEY, isTrusted: false },
  );
  await host.ok("apply");
  expect([host.read("~/.plain"), host.read("~/.made")]).toEqual(["one\n", "2\nline\n"]);

  host.fill({ "~/.plain": "two\n", "~/.made": "2\nedited\n", "~/.new": "three\n" });
  await host.ok("save");
  await host.ok("track --encrypt ~/.new");

  const names = ["plain", "made.tmpl", "new"].map((it) => `encrypted_dot_${it}.age`);
  expect(await Promise.all(names.map((it) => opened(host.source.read(it))))).toEqual([
    "two\n",
    "{{ add 1 1 }}\nedited\n",
    "three\n",
  ]);
  expect(host.exists(AGE_KEY)).toBe(false);
});

test("an error in an encrypted template does not quote it", async () => {
  const source = await sealed('\n{{ fail "t0ps3cret" }}');
  const host = await chezmoiHost({ "encrypted_dot_a.tmpl.age": source }, WITH_KEY);

  expect(await host.failures()).toEqual({
    "~/.a": expect.stringMatching(/line 2 of the encrypted template has an error$/),
  });
});

test.each([
  ["no encryption", {}, "sets no encryption"],
  ["no identity file", { config: AGE }, `the identity ${KEY} is not there`],
  [
    "another key",
    { config: AGE, files: { [KEY]: (await ageKey()).text } },
    `not encrypted to ${KEY}`,
  ],
])("with %s, only the encrypted file fails", async (_, options, cause) => {
  const host = await chezmoiHost({ encrypted_dot_a: await sealed("a"), dot_b: "b" }, options);

  expect(await host.failures()).toEqual({ "~/.a": expect.stringContaining(cause) });
  expect([host.exists("~/.a"), host.read("~/.b")]).toEqual([false, "b"]);
});

test("the identity is never tracked, but a repo may deploy it", async () => {
  const host = await chezmoiHost({ dot_a: "a" }, WITH_KEY);
  expect((await host.dot(`track --allow-secret ${KEY}`)).stderr).toContain(
    "it is the key that opens",
  );
  await host.ok("track --allow-secret ~/.config");
  expect(Object.keys(host.source.tree()).filter((it) => it.includes("key.txt"))).toEqual([]);

  const other = await chezmoiHost(
    { "dot_config/chezmoi/private_key.txt.tmpl": '{{ passRaw "age" }}' },
    { config: AGE, programs: { pass: `echo ${identity.text}` } },
  );
  await other.ok("apply");
  expect(other.read(KEY)).toBe(identity.text);
});

test.each([
  [
    "an identity",
    async (text) => sealed(text),
    { config: AGE, files: { [KEY]: await withPassphrase(identity.text, "sesame") } },
  ],
  [
    "the files",
    (text) => withPassphrase(text, "sesame"),
    { config: { encryption: "age", age: { passphrase: true } } },
  ],
])("a passphrase for %s is asked for once, and never by drift", async (_, seal, options) => {
  const sources = {
    "encrypted_dot_a.age": await seal("a"),
    "encrypted_dot_b.age": await seal("b"),
  };
  const host = await chezmoiHost(sources, { ...options, ...ASKS });
  expect(await host.states()).toEqual({ "~/.a": "new", "~/.b": "new" });
  expect(host.calls()).toEqual([]);

  await host.ok("apply");
  expect(await host.states()).toEqual({});
  expect([host.read("~/.b"), host.calls()]).toEqual(["b", ["ask"]]);
});

test("a passphrase to encrypt with must be given twice", async () => {
  const host = await chezmoiHost(
    { dot_a: "a" },
    { ...ASKS, config: { age: { passphrase: true } }, files: { "~/.new": "text" } },
  );
  const differing = await host.dot("track --encrypt ~/.new", {
    env: { DOT_PASSPHRASE_COMMAND: "echo $$" },
  });
  expect(differing.stdout + differing.stderr).toContain("the passphrases differ");

  await host.ok("track --encrypt ~/.new");
  const decrypter = new Decrypter();
  decrypter.addPassphrase("sesame");
  const source = armor.decode(host.source.read("encrypted_dot_new.age"));
  expect(await decrypter.decrypt(source, "text")).toBe("text");
});

test("gpg needs trust, runs only for writing, and is not needed after a rename", async () => {
  const host = await chezmoiHost(
    { "encrypted_dot_a.asc": "ONE\n" },
    {
      isTrusted: false,
      config: { gpg: { recipient: "me", args: ["--quiet"] } },
      programs: { gpg: 'for file; do :; done; tr a-zA-Z A-Za-z < "$file"' },
    },
  );
  const calls = () => host.calls().map((it) => it.replace(/ \S+$/, ""));
  expect(await host.failures()).toEqual({ "~/.a": expect.stringMatching(/is not trusted$/) });
  await host.ok("repo trust chezmoi");
  expect([await host.states(), calls()]).toEqual([{ "~/.a": "new" }, []]);

  await host.ok("apply");
  expect([host.read("~/.a"), calls()]).toEqual(["one\n", ["gpg --output - --quiet --decrypt"]]);

  host.write("~/.a", "two\n");
  await host.ok("save");
  await host.ok("mv ~/.a ~/.b");
  expect(await host.states()).toEqual({});
  expect(host.source.read("encrypted_dot_b.asc")).toBe("TWO\n");
  expect(calls()).toEqual(["gpg --output - --armor --recipient me --quiet --encrypt"]);
});

test("what a template decrypts is masked, and what it encrypts does not drift", async () => {
  const host = await chezmoiHost(
    {
      ".token": await sealed("t0ps3cret"),
      "dot_a.tmpl": 'token {{ include ".token" | decrypt }}\n',
      "dot_b.tmpl": '{{ encrypt "text" }}',
    },
    WITH_KEY,
  );
  await host.ok("apply");
  expect(await opened(host.read("~/.b"))).toBe("text");
  expect(await host.states()).toEqual({});

  host.write("~/.a", "token t0ps3cret\nmore\n");
  expect((await host.dot("diff")).stdout).toContain("token ********");
});
