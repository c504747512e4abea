import { execFileSync } from "node:child_process";
import { expect, onTestFinished, test } from "vitest";
import { machine } from "../support/machine.js";
import { onTerminal } from "./tmux.js";

/** A password store whose key has this passphrase, and a repo that takes one entry from it. */
async function withPass(passphrase) {
  const laptop = await machine({ "~/.gnupg/gpg-agent.conf": "s2k-count 65536\n" });
  laptop.chmod("~/.gnupg", 0o700);
  const run = (program, args, input = "") =>
    execFileSync(program, args, { env: laptop.env, input, stdio: "pipe" });
  const lock = () => void run("gpgconf", ["--kill", "gpg-agent"]);
  onTestFinished(lock);
  const unattended = ["--batch", "--pinentry-mode=loopback", "--passphrase", passphrase];
  run("gpg", [...unattended, "--quick-generate-key", "me@example.org", "future-default"]);
  run("pass", ["init", "me@example.org"]);
  const insert = (text) => run("pass", ["insert", "--multiline", "--force", "mail"], text);
  insert("first-word\nuser: me\n");
  lock();
  await laptop.addRepo(
    "dots",
    {
      "dot.yaml": "secrets: { mail: pass show mail }\nfiles: { ~/.msmtprc: { template: true } }",
      ".msmtprc": "password {{@@ mail.splitlines()[0] @@}}\n",
    },
    "--trust",
  );
  return { laptop, insert, lock };
}

test("a value comes from pass, and changes with --refresh", async () => {
  const { laptop, insert } = await withPass("");
  await laptop.ok("apply");
  expect([laptop.read("~/.msmtprc"), laptop.mode("~/.msmtprc")]).toEqual([
    "password first-word\n",
    0o600,
  ]);

  insert("second-word\n");
  expect((await laptop.json("apply")).changes).toEqual([]);
  await laptop.ok("apply --refresh");
  expect(laptop.read("~/.msmtprc")).toBe("password second-word\n");
});

test("a locked store asks on the terminal once, and never for drift or an idle apply", async () => {
  const { laptop, lock } = await withPass("sesame");
  expect(await laptop.dot("apply")).toMatchObject({
    exit: 1,
    stdout: expect.stringContaining("unlock it"),
  });
  expect(laptop.exists("~/.msmtprc")).toBe(false);

  const user = onTerminal(laptop, "apply");
  await user.sees("Passphrase:");
  user.press("sesame", "Enter");
  await user.sees("exit 0");
  expect(laptop.read("~/.msmtprc")).toBe("password first-word\n");

  lock();
  for (const line of ["drift", "list", "apply"]) await laptop.ok(line);
  expect(laptop.exists("~/.gnupg/S.gpg-agent")).toBe(false);
});
