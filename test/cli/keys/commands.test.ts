import { Decrypter, Encrypter } from "age-encryption";
import { expect, test } from "vitest";
import { withoutArmor } from "../../../src/secrets/age-format.js";
import { AGE_KEY, ageKey, foreignKey, SSH_KEY, sharing, sshKey } from "../../support/keys.js";
import { machine } from "../../support/machine.js";

async function encryptedTo({ key }, text) {
  const encrypter = new Encrypter();
  encrypter.addRecipient(key);
  return Buffer.from(await encrypter.encrypt(text));
}

function openedBy({ text }, bytes) {
  const decrypter = new Decrypter();
  decrypter.addIdentity(text.trim());
  return decrypter.decrypt(withoutArmor(bytes), "text").catch(() => null);
}

async function withSecret() {
  const laptop = await machine({ "~/.netrc": "one\n" });
  await laptop.ok("track --encrypt ~/.netrc");
  return laptop;
}

const comments = async (host) => (await host.json("key list")).recipients.map((it) => it.comment);

test("key add encrypts every source again, keeps the manifest's text, and is undone whole", async () => {
  const [own, other] = [await ageKey(), await ageKey()];
  const laptop = await machine({ [AGE_KEY]: own.text });
  const manifest = `# Mine\nrecipients:\n    - ${own.key}   # laptop\n\nignore: [.DS_Store]\nfiles:\n    ~/d: { encrypt: true }\n    ~/.off: { encrypt: true, when: "os == 'sunos'" }\n`;
  const sources = ["d/a", "_profiles/work/d/a", ".off"];
  const files = { "dot.yaml": manifest, "d/link": { link: "a" }, "d/.DS_Store": "", ".plain": "" };
  for (const name of sources) files[name] = await encryptedTo(own, name);
  const repo = await laptop.addRepo("r", files);
  await laptop.ok("apply");
  laptop.write("~/d/a", "a local edit");

  const planned = await laptop.json(`key add --dry-run ${other.key}`);
  expect(repo.git("status", "--short")).toBe("");
  const added = await laptop.json(`key add ${other.key}`);

  expect(added).toMatchObject({ changes: planned.changes, repo: "r", added: [{ key: other.key }] });
  expect(repo.read("dot.yaml")).toBe(manifest.replace("laptop\n", `laptop\n    - ${other.key}\n`));
  expect(await Promise.all(sources.map((it) => openedBy(other, repo.bytes(it))))).toEqual(sources);
  expect(await laptop.states()).toEqual({ "~/d/a": "modified" });
  expect(await comments(laptop)).toEqual(["laptop", null]);
  expect(await laptop.json(`key add ${other.key}`)).toMatchObject({ operation: null, added: [] });
  await laptop.ok("undo");
  expect(repo.git("status", "--short")).toBe("");
});

test("one source that this host cannot read stops all of key add", async () => {
  const laptop = await withSecret();
  laptop.repo.write("_profiles/work/.netrc", await encryptedTo(await ageKey(), "theirs"));
  const before = laptop.repo.tree();

  const { error } = await laptop.json(["key", "add", sshKey().line]);

  expect(error).toMatchObject({
    code: "no-key",
    message: expect.stringContaining("_profiles/work"),
  });
  expect(laptop.repo.tree()).toEqual(before);
});

test("key add lists this host too, so that it can read what the other one saves", async () => {
  const [own, other] = [await ageKey(), await ageKey()];
  const laptop = await machine({ [AGE_KEY]: own.text });
  await laptop.addRepo("r", {
    "dot.yaml": "files: { a: { encrypt: true } }",
    a: await encryptedTo(own, ""),
  });

  const { added } = await laptop.json(`key add ${other.key}`);

  expect(added.map(({ key }) => key)).toEqual([other.key, own.key]);
});

test("keys arrive as words, in files and on stdin", async () => {
  const laptop = await withSecret();
  const [a, b, c, d, e] = ["my old laptop", "b", "c", "d", "e"].map((comment) =>
    sshKey({ comment }),
  );
  laptop.write("b.pub", Buffer.from(`\uFEFF${b.line}\r\n`, "utf16le"));
  const options = `command="echo ${e.key}",no-pty`;
  const authorized = [
    "# mine",
    `${options} ${c.line}`,
    "",
    foreignKey("ecdsa-sha2-nistp256"),
    a.key,
  ];
  laptop.write("authorized_keys", authorized.join("\n"));

  const { stderr } = await laptop.ok(`key add ${a.line} b.pub authorized_keys -`, {
    input: d.line,
  });

  expect(stderr).toContain("authorized_keys, line 4, is an ECDSA key");
  expect(await comments(laptop)).toEqual([null, "my old laptop", "b", "c", "d"]);
});

test.each([
  ["is an ECDSA key", () => foreignKey("ecdsa-sha2-nistp256")],
  ["is a security key", () => foreignKey("sk-ssh-ed25519@openssh.com")],
  ["under 2048 bits", () => sshKey({ type: "rsa", bits: 1024 }).line],
  ["not a valid SSH public key", () => sshKey().key.slice(0, -4)],
  ["not a valid age public key", () => `age1${"q".repeat(58)}`],
  ["holds several keys", () => `${sshKey().line} ${sshKey().line}`],
  ["neither a public key nor a file", () => "desktop.pub"],
])("key add refuses with `%s`", async (message, given) => {
  const laptop = await withSecret();

  expect((await laptop.json(["key", "add", given()])).error.message).toContain(message);
  expect(await comments(laptop)).toHaveLength(1);
});

test("a private key is refused, and not repeated", async () => {
  const laptop = await withSecret();
  const [ssh, age] = [sshKey().text, (await ageKey()).text];
  laptop.fill({ ssh, age });

  for (const words of [
    ["add", "ssh"],
    ["add", "age"],
    ["add", ssh],
    ["add", age],
    ["remove", ssh],
  ]) {
    const { exit, stdout, stderr } = await laptop.dot(["key", ...words]);
    expect([exit, stdout]).toEqual([2, ""]);
    expect(stderr).toContain("is a private key");
    expect(stderr).not.toMatch(/[\w+/]{30}/);
  }
});

test("key list marks this host, or shows how to add it", async () => {
  const { text, key, line } = sshKey();
  const { laptop, desktop } = await sharing({ [SSH_KEY]: text });
  expect((await desktop.ok("key list")).stdout).toContain(`dot key add '${line}'`);

  await laptop.ok(["key", "add", line]);

  expect((await desktop.ok("key list")).stdout).toContain(`${key}  me@desktop (this host)`);
  expect(await desktop.json("key list")).toMatchObject({
    recipients: [{ self: false }, { key, comment: "me@desktop", self: true }],
    identities: [{ path: SSH_KEY, key, locked: false }],
  });
});

test.each([
  ["its whole line", ({ line }) => line],
  ["its comment", () => "me@desk"],
  ["a start of it", ({ key }) => key.slice(0, 50)],
  ["a start of its base64", ({ key }) => key.slice(12, 50)],
])("key remove takes a key by %s, and that host can read no more", async (_, nameOf) => {
  const key = sshKey({ comment: "me@desk" });
  const publicKeys = [key.line, sshKey({ comment: "me@desktop" }).line];
  const { laptop, desktop } = await sharing({ [SSH_KEY]: key.text }, { publicKeys });

  const { stderr } = await laptop.ok(`key remove ${nameOf(key)}`);

  expect(stderr).toContain("git's history");
  expect(await comments(laptop)).toEqual([null, "me@desktop"]);
  expect(await desktop.states()).toEqual({ "~/.netrc": "error", "~/.token": "error" });
});

test("key remove refuses the last key, this host's only key, and an unclear name", async () => {
  const laptop = await withSecret();
  const refusal = async (name) => (await laptop.json(`key remove ${name}`)).error.message;
  expect(await refusal("age1")).toContain("the last key");
  const own = sshKey({ comment: "me@laptop" });
  await laptop.ok(["key", "add", own.line, sshKey().line]);

  expect(await refusal("age1")).toContain("this host's only key");
  expect(await refusal("me@")).toContain("several keys match");
  expect(await refusal("nobody")).toContain("no key of the repo");
  expect((await laptop.ok(["completions", "answer", "dot key remove me@l"])).stdout).toContain(
    "me@laptop",
  );

  laptop.write(SSH_KEY, own.text);
  await laptop.ok("key remove age1");
  expect(await laptop.states()).toEqual({});
  laptop.remove(SSH_KEY);
  expect(await laptop.states()).toEqual({ "~/.netrc": "error" });
});

test("a key goes to the one repo with secrets, and never to several", async () => {
  const laptop = await withSecret();
  await laptop.addRepo("team", { ".vimrc": "" });
  const add = (...flags) => laptop.json(["key", "add", sshKey().line, ...flags]);

  expect(await add()).toMatchObject({ repo: "main" });
  expect(await add("--repo", "team")).toMatchObject({ repo: "team" });
  expect((await add()).error.hint).toContain("--repo");
});
