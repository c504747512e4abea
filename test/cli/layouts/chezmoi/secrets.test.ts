import fs from "node:fs";
import { expect, test } from "vitest";
import { chezmoiHost } from "../../../support/chezmoi-host.js";

const WORD = "c0rrect-h0rse";
const FROM_VAULT = 'cat "$HOME/../vault"';

function ledgerHolds(host, text) {
  const state = host.folder("~/.local/state/dot");
  const files = fs.readdirSync(state.root).filter((name) => name.startsWith("ledger.db"));
  return files.some((name) => state.bytes(name).includes(text));
}

async function withVault(template, program, content, options = {}) {
  const host = await chezmoiHost(
    { "private_dot_mail.tmpl": `port 1\npassword {{ ${template} }}\n` },
    { programs: { [program]: FROM_VAULT }, ...options },
  );
  host.outside.write(
    "vault",
    typeof content === "string" ? content : JSON.stringify(content, null, 2),
  );
  return host;
}

test.each([
  ['pass "mail"', "pass", `${WORD}\nlogin: me\n`],
  ['(passFields "mail").smtp', "pass", `other\nsmtp: ${WORD}\n`],
  ['output "pass" "show" "mail" | trim', "pass", `${WORD}\n`],
  ['output "sh" "-c" "keeper find-password mail"', "keeper", WORD],
  ['onepasswordRead "op://me/mail"', "op", WORD],
  ['(bitwarden "item" "mail").notes', "bw", { notes: WORD }],
  ['(rbwFields "mail").smtp.value', "rbw", { fields: [{ name: "smtp", value: WORD }] }],
  ['(vault "mail").data.data.smtp', "vault", { data: { data: { smtp: WORD } } }],
])("%s runs only for writing, and its value stays a secret", async (template, program, content) => {
  const config = { onepassword: { prompt: false } };
  const host = await withVault(template, program, content, { config });
  expect(await host.states()).toEqual({ "~/.mail": "new" });
  expect(host.calls()).toEqual([]);

  await host.ok("apply");
  expect(host.read("~/.mail")).toBe(`port 1\npassword ${WORD}\n`);
  expect(host.calls()).toHaveLength(1);

  host.write("~/.mail", `port 2\npassword ${WORD}\n`);
  const { stdout } = await host.dot("diff");
  expect(stdout).toContain("password ********");
  await host.ok("save");
  expect(host.source.read("private_dot_mail.tmpl")).toBe(`port 2\npassword {{ ${template} }}\n`);
  expect(host.calls()).toEqual([]);
  expect(ledgerHolds(host, WORD)).toBe(false);
});

test("a changed password arrives with --refresh, and a locked vault changes nothing", async () => {
  const host = await withVault('pass "mail"', "pass", WORD);
  await host.ok("apply");

  host.outside.write("vault", "");
  const { exit, stdout, stderr } = await host.dot("apply --refresh");
  expect([exit, stdout + stderr]).toEqual([
    1,
    expect.stringContaining("`pass show mail` printed nothing"),
  ]);
  expect(host.read("~/.mail")).toContain(WORD);

  host.outside.write("vault", "battery-staple-9");
  await host.ok("apply --refresh");
  expect(host.read("~/.mail")).toContain("battery-staple-9");
});

test("what a template makes from a secret is one too", async () => {
  const host = await withVault('pass "mail" | b64enc', "pass", WORD);
  await host.ok("apply");
  host.write("~/.mail", "");

  expect((await host.dot("diff")).stdout).not.toContain(btoa(WORD));
  expect(ledgerHolds(host, btoa(WORD))).toBe(false);
});

test("an entry's user name does not make other files secret", async () => {
  const fields = [
    { id: "username", purpose: "USERNAME", value: "me@example.org" },
    { id: "password", purpose: "PASSWORD", value: WORD },
  ];
  const host = await withVault(
    '(onepasswordDetailsFields "mail").password.value',
    "op",
    { fields },
    {
      config: { onepassword: { prompt: false } },
      files: { "~/.gitconfig": "email = me@example.org\n", "~/.notes": `${WORD}\n` },
    },
  );
  await host.ok("apply");

  await host.ok("track ~/.gitconfig");
  expect(await host.dot("track ~/.notes")).toMatchObject({
    stderr: expect.stringContaining("secret"),
  });
});

test("a token in a command is in no message, and not in the ledger", async () => {
  const template = '(bitwardenSecrets "id" (env "ACCESS")).value';
  const host = await withVault(template, "bws", "", { env: { ACCESS: WORD } });
  expect(await host.failures()).toEqual({
    "~/.mail": expect.stringContaining("--access-token '********'` printed nothing"),
  });

  host.outside.write("vault", '{"value": "battery-staple-9"}');
  await host.ok("apply");
  expect(ledgerHolds(host, WORD)).toBe(false);
});

test("KeePassXC's password is asked for once, and only by apply", async () => {
  const host = await chezmoiHost(
    { "dot_out.tmpl": '{{ (keepassxc "a").Password }} {{ keepassxcAttribute "b" "pin" }}' },
    {
      config: { keepassxc: { database: "~/vault.kdbx" } },
      env: { DOT_PASSPHRASE_COMMAND: "ask" },
      programs: { ask: "echo sesame", "keepassxc-cli": 'read typed; echo "Password: $typed-1"' },
    },
  );
  expect(await host.states()).toEqual({ "~/.out": "new" });
  expect(host.calls()).toEqual([]);
  await host.ok("apply");

  expect(host.read("~/.out")).toBe("sesame-1 Password: sesame-1");
  expect(host.calls().filter((it) => it === "ask")).toHaveLength(1);
  expect(await host.states()).toEqual({});
});

test("a repo that has lost its trust gets no stored secret", async () => {
  const host = await withVault('pass "mail"', "pass", WORD);
  await host.ok("apply");
  await host.ok("repo trust --revoke chezmoi");
  host.source.write("dot_copy.tmpl", '{{ pass "mail" }}');

  expect(await host.failures()).toMatchObject({
    "~/.copy": expect.stringMatching(/is not trusted$/),
  });
});
test("apply fetches a secret that decides which files there are", async () => {
  const host = await chezmoiHost(
    {
      ".chezmoiignore": '{{ if eq (pass "role") "home" }}.work{{ end }}',
      dot_work: "w",
      dot_all: "a",
    },
    { programs: { pass: "echo home" } },
  );
  await host.dot("drift");
  expect(host.calls()).toEqual([]);
  await host.ok("apply");

  expect([host.exists("~/.all"), host.exists("~/.work")]).toEqual([true, false]);
  expect(await host.states()).toEqual({});
});
