import { execFileSync } from "node:child_process";
import { randomBytes } from "node:crypto";
import { expect, test } from "vitest";
import { AGE_KEY, answering, SSH_KEY } from "../support/keys.js";
import { machine } from "../support/machine.js";
import { programOnTerminal } from "./tmux.js";

const run = (program, args, input = undefined) =>
  execFileSync(program, args, { input, stdio: "pipe" });

test.each([0, 1, 65_536, 200_000])(
  "age decrypts a file of %i bytes, for each recipient",
  async (size) => {
    const content = randomBytes(size);
    const laptop = await machine({ secret: content });
    run("age-keygen", ["-o", laptop.path("other.key")]);
    const other = run("age-keygen", ["-y", laptop.path("other.key")])
      .toString()
      .trim();
    const repo = await laptop.addRepo("r", { "dot.yaml": `recipients: [${other}]` });

    await laptop.ok("track --encrypt secret");

    for (const identity of [".config/dot/age.key", "other.key"]) {
      expect(
        run("age", ["-d", "-i", laptop.path(identity), repo.path("secret")]).equals(content),
      ).toBe(true);
    }
  },
);

test("dot deploys what age encrypted, with or without armor, by an identity from age-keygen", async () => {
  const laptop = await machine();
  const identity = laptop.path("own.key");
  laptop.env.DOT_AGE_IDENTITY = identity;
  run("age-keygen", ["-o", identity]);
  await laptop.addRepo("r", {
    "dot.yaml": "files: { ~/d: { encrypt: true } }",
    "d/binary": run("age", ["-e", "-i", identity], "one"),
    "d/armored": run("age", ["-e", "-a", "-i", identity], "two"),
  });

  await laptop.ok("apply");

  expect([laptop.read("d/binary"), laptop.read("d/armored")]).toEqual(["one", "two"]);
});

function keygen(host, path, flags, passphrase = "") {
  host.write("~/.ssh/config", "");
  const args = ["-q", "-f", host.path(path), "-N", passphrase, "-C", "me@laptop"];
  execFileSync("ssh-keygen", [...args, ...flags.split(" ")], { env: host.env, stdio: "pipe" });
  return host.read(`${path}.pub`).trim();
}

/** A repo with a file that age has encrypted to this key. */
function repoFor(host, key) {
  return host.addRepo("r", {
    "dot.yaml": `recipients: [${key}]\nfiles: { secret: { encrypt: true } }`,
    secret: run("age", ["-e", "-r", key], "from age"),
  });
}

test.each([
  ["id_ed25519", "-t ed25519"],
  ["id_rsa", "-t rsa"],
  ["id_rsa", "-t rsa -b 2048 -m PEM"],
  ["id_rsa", "-t rsa -b 2048 -m PKCS8"],
])(
  "dot and age read each other's files with ~/.ssh/%s from `ssh-keygen %s`",
  async (name, flags) => {
    const laptop = await machine();
    const repo = await repoFor(laptop, keygen(laptop, `~/.ssh/${name}`, flags));

    await laptop.ok("apply");
    expect(laptop.read("secret")).toBe("from age");
    laptop.write("secret", "from dot");
    await laptop.ok("save");

    const identity = laptop.path(`~/.ssh/${name}`);
    expect(`${run("age", ["-d", "-i", identity, repo.path("secret")])}`).toBe("from dot");
  },
);

test.each([
  "-t ed25519",
  "-t ed25519 -a 2 -Z aes256-cbc",
  "-t ed25519 -a 2 -Z aes128-ctr",
  "-t ed25519 -a 2 -Z aes256-gcm@openssh.com",
  "-t rsa -b 2048 -a 2",
  "-t rsa -b 2048 -m PEM",
  "-t rsa -b 2048 -m PKCS8",
])("dot unlocks a key from `ssh-keygen %s`", async (flags) => {
  const laptop = await machine({}, { env: { DOT_AGE_IDENTITY: "~/key" } });
  await repoFor(laptop, keygen(laptop, "~/key", flags, "sésame ouvre"));

  expect((await laptop.dot("apply", { env: answering("guess") })).stdout).toContain("is wrong");
  await laptop.ok("apply", { env: answering("sésame ouvre") });

  expect(laptop.read("secret")).toBe("from age");
});

test("age reads what key add encrypts, and an ECDSA key is refused by name", async () => {
  const laptop = await machine({ secret: "words" });
  keygen(laptop, SSH_KEY, "-t ecdsa");
  for (const type of ["ed25519", "rsa"]) keygen(laptop, type, `-t ${type}`);
  await laptop.ok("track --encrypt secret");

  await laptop.ok("key add ed25519.pub rsa.pub");

  for (const key of ["ed25519", "rsa"]) {
    const plain = run("age", ["-d", "-i", laptop.path(key), laptop.repo.path("secret")]);
    expect(`${plain}`).toBe("words");
  }
  const named = { env: { DOT_AGE_IDENTITY: SSH_KEY } };
  expect((await laptop.json(`key add ${SSH_KEY}.pub`)).error.message).toContain("ECDSA");
  expect((await laptop.json("key", named)).error.message).toContain("ECDSA");
});

test.each(["-p", "-p -a"])("dot unlocks an identity from `age %s`", async (flags) => {
  const laptop = await machine({ secret: "words" });
  await laptop.ok("track --encrypt secret");
  // age takes a passphrase only from a terminal.
  const user = programOnTerminal(laptop, `age ${flags} -o locked ${AGE_KEY}`);
  for (const question of ["Enter passphrase", "Confirm passphrase"]) {
    await user.sees(question);
    user.press("word", "Enter");
  }
  await user.sees("exit 0");
  laptop.write(AGE_KEY, laptop.bytes("locked"), 0o600);
  laptop.remove("secret");

  await laptop.ok("apply", { env: answering("word") });

  expect(laptop.read("secret")).toBe("words");
});
