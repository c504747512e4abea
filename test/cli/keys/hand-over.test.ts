import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";
import { published } from "../../support/hosts.js";
import { AGE_KEY, answering, driftError, SSH_KEY, sharing, sshKey } from "../../support/keys.js";
import { dotInShell, machine } from "../../support/machine.js";

const commandIn = (text) => /`dot (key add [^`]+)`/.exec(text)[1];
const withPub = ({ text, line }) => ({ [SSH_KEY]: text, [`${SSH_KEY}.pub`]: `${line}\n` });

test.each([
  ["no key", "pull", () => ({})],
  ["an SSH key", "sync", () => withPub(sshKey({ comment: "O'Neil's $HOME #1: desk" }))],
  ["an RSA key", "pull", () => ({ "~/.ssh/id_rsa": sshKey({ type: "rsa" }).text })],
  ["a locked SSH key", "pull", () => withPub(sshKey({ passphrase: "word" }))],
])(
  "the command that a host with %s shows is the whole hand-over, up to `%s`",
  async (kind, last, files) => {
    const { laptop, remote } = await published({ "~/.netrc": "one\n" }, "--encrypt");
    const desktop = await machine(files(), { name: "desktop", env: answering("word") });

    const { stdout } = await desktop.dot(`init ${remote.root} --apply --trust`);
    const command = commandIn(stdout);
    expect(commandIn((await driftError(desktop)).hint)).toBe(command);
    expect(commandIn((await desktop.dot("drift")).stdout)).toBe(command);
    const added = execFileSync("sh", ["-c", `${dotInShell} ${command}`], { env: laptop.env });
    expect(`${added}`).toMatch(/`dot sync` here, then `dot pull` on the new host.\n$/);
    await laptop.ok("sync");
    await desktop.ok(last);

    expect(desktop.read("~/.netrc")).toBe("one\n");
    expect(desktop.exists(AGE_KEY)).toBe(kind === "no key");
    expect((await laptop.json("sync")).changes).toEqual([]);
  },
);

test("a host without a key gets one only from a command that changes things", async () => {
  const { desktop } = await sharing({});

  expect((await driftError(desktop)).hint).toContain("run `dot key` here");
  expect((await desktop.json("apply --dry-run")).skipped[0].hint).toContain("run `dot key` here");
  await desktop.dot("apply", { env: { DOT_AGE_IDENTITY: "~/unmounted/key" } });
  expect([desktop.exists(AGE_KEY), desktop.exists("~/unmounted")]).toEqual([false, false]);

  const { skipped } = await desktop.json("apply");
  const saved = /age1\w+/.exec(desktop.read(AGE_KEY))[0];
  expect(skipped.map(({ hint }) => commandIn(hint))).toEqual(Array(2).fill(`key add ${saved}`));
});

test("a key that a failed command generated is neither shown nor kept", async () => {
  const { desktop } = await sharing({});

  const { error } = await desktop.json(["key", "add", sshKey().line]);

  expect(error.code).toBe("no-key");
  expect([error.hint.includes("age1"), desktop.exists(AGE_KEY)]).toEqual([false, false]);
});

test("the key shown is the private key's own, whatever the .pub file beside it says", async () => {
  const own = sshKey({ passphrase: "word" });
  const { desktop } = await sharing({ [SSH_KEY]: own.text, [`${SSH_KEY}.pub`]: sshKey().line });

  expect(commandIn((await driftError(desktop)).hint)).toBe(`key add '${own.key}'`);
});
