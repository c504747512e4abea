import { expect, test } from "vitest";
import { LEDGER } from "../../support/ledger.js";
import { machine } from "../../support/machine.js";

const MANIFEST = `
secrets:
  mail: echo mail >> ~/asked; cat ~/vault
  chat: echo chat >> ~/asked; echo chat-word-77
files:
  ~/.msmtprc: { template: true }
  ~/.mbsyncrc: { template: true, mode: "0640" }
  ~/.chatrc: { template: true }
`;

async function withVault(manifest = MANIFEST, flags = "--trust") {
  const laptop = await machine({ "~/vault": "first-word-11\n", "~/asked": "" });
  const files = {
    "dot.yaml": manifest,
    ".msmtprc": "host a\nlogin {{@@ mail @@}}\n",
    ".mbsyncrc": "Pass {{@@ mail @@}}\n",
    ".chatrc": "{{@@ chat @@}}\n",
  };
  const repo = await laptop.addRepo("dots", files, flags);
  /** The secrets that were fetched since the last call. */
  const asked = () => {
    const names = laptop.read("~/asked").split("\n").filter(Boolean).sort();
    laptop.write("~/asked", "");
    return names;
  };
  return { laptop, repo, asked };
}

const LOOKING = [
  "drift",
  "list",
  "diff",
  "report",
  "history",
  "vars",
  "why ~/.msmtprc",
  "doctor",
  "apply --dry-run",
];

test("looking never asks, before the first apply or after it", async () => {
  const { laptop, asked } = await withVault();
  for (const line of LOOKING) expect((await laptop.dot(line)).exit, line).toBeLessThan(2);
  expect(Object.values(await laptop.states())).toEqual(["new", "new", "new"]);
  expect((await laptop.ok("apply --dry-run")).stdout).toContain("create  ~/.msmtprc");
  expect(asked()).toEqual([]);

  await laptop.ok("apply");
  expect(asked()).toEqual(["chat", "mail"]);
  for (const line of [...LOOKING, "apply", "save", "sync"]) await laptop.ok(line);
  expect(asked()).toEqual([]);
  expect(laptop.bytes(LEDGER).includes("first-word")).toBe(false);
});

test("such a file is 0600 unless the manifest says otherwise, also if it was wider before", async () => {
  const { laptop, repo } = await withVault();
  repo.write(".chatrc", "none\n");
  await laptop.ok("apply");
  expect(laptop.mode("~/.chatrc")).toBe(0o644);
  repo.write(".chatrc", "{{@@ chat @@}}\n");
  await laptop.ok("apply");
  expect([".msmtprc", ".mbsyncrc", ".chatrc"].map((it) => laptop.mode(it))).toEqual([
    0o600, 0o640, 0o600,
  ]);
  expect(await laptop.states()).toEqual({});
});

test("writing one file fetches only its secret, and the other files of that secret follow", async () => {
  const { laptop, repo, asked } = await withVault();
  await laptop.ok("apply");
  asked();
  laptop.write("~/vault", "second-word-22\n");
  repo.write(".msmtprc", "host b\nlogin {{@@ mail @@}}\n");
  expect(await laptop.states()).toEqual({ "~/.msmtprc": "outdated" });
  expect((await laptop.dot("diff")).stdout).not.toContain("first-word");

  await laptop.ok("apply");
  expect(asked()).toEqual(["mail"]);
  expect(laptop.read("~/.mbsyncrc")).toBe("Pass second-word-22\n");
});

test("--refresh asks again, and undo goes back", async () => {
  const { laptop } = await withVault();
  await laptop.ok("apply");
  laptop.write("~/vault", "second-word-22\n");
  expect((await laptop.json("apply")).changes).toEqual([]);
  expect((await laptop.json("apply --refresh")).changes).toHaveLength(2);
  await laptop.ok("undo");
  expect(laptop.read("~/.mbsyncrc")).toBe("Pass first-word-11\n");
  expect((await laptop.states())["~/.mbsyncrc"]).toBe("outdated");
});

test("an edit is drift, and is saved into the template, without the vault", async () => {
  const { laptop, repo, asked } = await withVault();
  await laptop.ok("apply");
  asked();
  laptop.write("~/.msmtprc", "host c\nlogin first-word-11\n");
  expect(await laptop.states()).toEqual({ "~/.msmtprc": "modified" });
  await laptop.dot("apply");
  await laptop.ok("save");
  expect(repo.read(".msmtprc")).toBe("host c\nlogin {{@@ mail @@}}\n");
  expect(asked()).toEqual([]);
});

test.each(["apply", "sync"])(
  "with a locked vault %s leaves its files alone, says why, and writes the rest",
  async (command) => {
    const { laptop, repo, asked } = await withVault();
    await laptop.ok("apply");
    laptop.remove("~/vault");
    repo.write(".msmtprc", "host b\nlogin {{@@ mail @@}}\n");
    repo.write(".vimrc", "");
    asked();

    expect(await laptop.dot(command)).toMatchObject({
      exit: 1,
      stdout: expect.stringContaining("if a vault is locked"),
    });
    expect(asked()).toEqual(["mail"]);
    expect(laptop.read("~/.msmtprc")).toContain("host a");
    expect(await laptop.states()).toEqual({ "~/.msmtprc": "outdated" });
  },
);

test("a file that is already right is adopted, and another is a conflict", async () => {
  const { laptop } = await withVault();
  laptop.write("~/.chatrc", "chat-word-77\n", 0o600);
  laptop.write("~/.msmtprc", "mine\n");
  await laptop.dot("apply");
  expect(await laptop.states()).toEqual({ "~/.msmtprc": "conflict" });
  expect(laptop.read("~/.msmtprc")).toBe("mine\n");
});

test("gc --forget purges the fetched values, and the next apply fetches them again", async () => {
  const { laptop } = await withVault();
  await laptop.ok("apply");
  await laptop.ok("gc --forget ~/.chatrc");
  expect((await laptop.states())["~/.chatrc"]).toBe("outdated");
  expect((await laptop.json("apply")).changes).toEqual([]);
  expect(await laptop.states()).toEqual({});
});

test("a repo that has lost its trust gets no fetched value", async () => {
  const { laptop } = await withVault();
  await laptop.ok("apply");
  await laptop.ok("repo trust --revoke");
  expect((await laptop.json("show --wanted ~/.chatrc")).error.code).toBe("untrusted");
});

test("a condition cannot use a secret, since drift reads it", async () => {
  const { laptop, asked } = await withVault(
    "secrets: { mail: echo mail >> ~/asked }\nfiles: { ~/.chatrc: { when: mail } }",
  );
  expect((await laptop.dot("apply")).stdout).toContain(
    "only a file's template can use the secret mail",
  );
  expect(asked()).toEqual([]);
});
