import { expect, test } from "vitest";
import { AGE_KEY, driftError, SSH_KEY, sharing, sshKey } from "../../support/keys.js";
import { tracesOf } from "../../support/ledger.js";
import { machine } from "../../support/machine.js";

test.each(["ed25519", "rsa"])("a host works with nothing but ~/.ssh/id_%s", async (type) => {
  const { text, line } = sshKey({ type });
  const { laptop, desktop } = await sharing(
    { [`~/.ssh/id_${type}`]: text },
    { publicKeys: [line] },
  );

  await desktop.ok("apply");
  desktop.write("~/.netrc", "hidden words\n");
  expect(await desktop.states()).toEqual({ "~/.netrc": "modified" });
  await desktop.ok("save");
  await laptop.ok("apply");
  expect(laptop.read("~/.netrc")).toBe("hidden words\n");
  await desktop.ok("undo");
  await desktop.ok("apply --force");

  expect(desktop.read("~/.netrc")).toBe("one\n");
  expect([desktop.exists(AGE_KEY), tracesOf(desktop, "hidden words")]).toEqual([false, []]);
});

test("the ledger's versions outlive the SSH key", async () => {
  const { text, line } = sshKey();
  const { desktop } = await sharing({ [SSH_KEY]: text }, { publicKeys: [line] });
  await desktop.ok("apply");

  desktop.write(SSH_KEY, sshKey().text);

  expect(await driftError(desktop)).toMatchObject({ code: "no-key" });
  expect((await desktop.ok("show ~/.netrc --at 1")).stdout).toBe("one\n");
});

test.each([
  ["OpenSSH's format", ({ text }) => text.replaceAll("\n", "\r\n")],
  ["PKCS #1", ({ privateKey }) => privateKey.export({ type: "pkcs1", format: "pem" })],
  ["PKCS #8", ({ privateKey }) => privateKey.export({ type: "pkcs8", format: "pem" })],
])("DOT_AGE_IDENTITY may name an SSH key in %s", async (_, textOf) => {
  const key = sshKey({ type: "rsa" });
  const options = { publicKeys: [key.line], env: { DOT_AGE_IDENTITY: "~/work.key" } };
  const { desktop } = await sharing({ "~/work.key": textOf(key) }, options);

  await desktop.ok("apply");

  expect(desktop.read("~/.netrc")).toBe("one\n");
  expect((await desktop.json("key")).recipient).toContain(key.key);
});

test.each([
  ["cut short", () => ({ [SSH_KEY]: sshKey().text.slice(0, 200) })],
  ["no key", () => ({ [SSH_KEY]: "oops" })],
  ["a directory", () => ({ [`${SSH_KEY}/x`]: "" })],
  ["too small", () => ({ [SSH_KEY]: sshKey({ type: "rsa", bits: 1024 }).text })],
])("an SSH key that is %s is an error only if it is named", async (_, files) => {
  const rsa = sshKey({ type: "rsa" });
  const keys = { ...files(), "~/.ssh/id_rsa": rsa.text };
  const { desktop } = await sharing(keys, { publicKeys: [rsa.line] });

  await desktop.ok("apply");

  expect(await desktop.states()).toEqual({});
  const named = await driftError(desktop, { env: { DOT_AGE_IDENTITY: SSH_KEY } });
  expect(named.message).toContain(SSH_KEY);
});

test("track --encrypt adds no recipient on a host whose SSH key is listed", async () => {
  const { text, line } = sshKey();
  const { laptop, desktop } = await sharing(
    { [SSH_KEY]: text, "~/.new": "three\n" },
    { publicKeys: [line] },
  );

  await desktop.ok("track --encrypt ~/.new");
  await laptop.ok("apply");

  expect((await laptop.json("key list")).recipients).toHaveLength(2);
  expect([desktop.exists(AGE_KEY), laptop.read("~/.new")]).toEqual([false, "three\n"]);
});

test("a repo gets no SSH recipient that nobody asked for", async () => {
  const laptop = await machine({ [SSH_KEY]: sshKey().text, "~/.netrc": "one\n" });

  await laptop.ok("track --encrypt ~/.netrc");

  const { recipient } = await laptop.json("key");
  expect(recipient).toMatch(/^age1/);
  expect((await laptop.json("key list")).recipients).toMatchObject([{ key: recipient }]);
});

test("another comment is no change of recipients", async () => {
  const { laptop } = await sharing({}, { publicKeys: [sshKey().line] });
  laptop.repo.write("dot.yaml", laptop.repo.read("dot.yaml").replace("me@desktop", "renamed"));

  expect((await laptop.json("save")).changes).toEqual([]);
});
