import { generateKeyPairSync } from "node:crypto";
import { expect, test } from "vitest";
import { findSecrets, holdsSecret, maskSecrets } from "../../../src/secrets/detect.js";

// Built from parts, so that this file holds nothing that looks like a secret itself.
const random = (length: number) => "q7Zk3Xw9Lp".repeat(20).slice(0, length);
const key = (options = {}) =>
  generateKeyPairSync("ec", { namedCurve: "P-256" })
    .privateKey.export({ type: "pkcs8", format: "pem", ...options })
    .toString();

test.each([
  ["~/.netrc", "machine example.org login me password VALUE", "hunter2"],
  ["~/.pypirc", "password = VALUE", "hunter2"],
  ["~/.pgpass", "db:5432:*:me:VALUE", "hunter2"],
  ["~/.git-credentials", "https://me:VALUE@example.org", "hun%20ter2"],
  ["~/.npmrc", "//example.org/:_authToken=VALUE", "hunter2"],
  ["~/.docker/config.json", '{"auths": {"a": {"auth": "VALUE"}}}', "bWU6aHVudGVyMg=="],
  ["~/.config/gh/hosts.yml", "  oauth_token: VALUE", "hunter2"],
  ["~/.aws/credentials", "aws_secret_access_key = VALUE", random(40)],
  ["~/.zshrc", "export GH=VALUE", `ghp_${random(36)}`],
  ["~/.zshrc", 'export WEATHER_API_KEY="VALUE"', random(32)],
  ["~/.zshrc", "export DB=postgresql://me:VALUE@db.internal/app", random(12)],
  ["~/keys.txt", "VALUE", `AGE-SECRET-KEY-1${random(58).toUpperCase()}`],
])("%s with `%s` is found and masked", (path, line, value) => {
  const text = `# first\n${line.replace("VALUE", value)}\nlast\n`;

  expect(findSecrets(path, Buffer.from(text))).toMatchObject([{ line: 2 }]);
  expect(findSecrets(path, Buffer.from(`\uFEFF${text}`, "utf16le"))).toHaveLength(1);
  expect(holdsSecret(path, Buffer.from(text))).toBe(true);
  const masked = maskSecrets(path, text);
  expect(masked).toMatch(/^# first\n.*\*{8}.*\nlast\n$/);
  expect(masked).not.toContain(value.slice(-6));
});

test.each([
  ["plain", key()],
  ["with a passphrase", key({ cipher: "aes-256-cbc", passphrase: "x" })],
])("a private key, %s, is masked line by line", (_, pem) => {
  expect(findSecrets("~/k", Buffer.from(pem))).toEqual([{ line: 1, rule: "private key" }]);
  const masked = maskSecrets("~/k", pem);
  expect(masked.split("\n")).toHaveLength(pem.split("\n").length);
  expect(masked).not.toMatch(/\w{20}/);
});

test.each([
  ["~/.ssh/config", "Host a\n  IdentityFile ~/.ssh/id_ed25519\n  PasswordAuthentication no\n"],
  ["~/.ssh/id_ed25519.pub", `ssh-ed25519 AAAAC3NzaC1lZDI1NTE5${random(48)} me@host\n`],
  ["~/.gitconfig", `[user]\n  signingkey = ${"A1B2".repeat(10)}\n`],
  ["~/.netrc", "machine example.org password {{@@ mail_password @@}}\n"],
  ["~/.pypirc", "[pypi]\nusername = __token__\n# password = goes here\n"],
  ["~/.netrc", "machine example.org login me password YOUR_PASSWORD_HERE\n"],
  ["~/.zshrc", "export DB=postgresql://app:app@db.internal:5432/test\n"],
  ["~/state.json", `{"serializedToken": "${random(32)}", "nextPageToken": "${random(32)}"}\n`],
  ["~/.msmtprc", "passwordeval pass show mail\n"],
  ["~/.zshrc", 'export GITHUB_TOKEN="$(pass show github/token-2024-personal)"\n'],
])("%s with nothing secret in it passes", (path, text) => {
  expect(findSecrets(path, Buffer.from(text))).toEqual([]);
});
