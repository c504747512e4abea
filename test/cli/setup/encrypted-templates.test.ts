import { expect, test } from "vitest";
import { script } from "../../support/hosts.js";
import { LEDGER } from "../../support/ledger.js";
import { machine } from "../../support/machine.js";

const TEMPLATE = "machine {{@@ host @@}}\npassword hidden-word-33\n";
const RENDERED = "machine laptop\npassword hidden-word-33\n";

/** The editor keeps a copy of what it was shown, and then runs this script on the file. */
function editing(laptop, body = "") {
  laptop.outside.fill({ editor: script(`cp "$1" ~/shown\n${body}`) });
  return laptop.dot("edit ~/.netrc", { env: { EDITOR: laptop.outside.path("editor") } });
}

async function withEncryptedTemplate() {
  const laptop = await machine({ "~/.netrc": TEMPLATE });
  await laptop.ok("track --encrypt --template ~/.netrc");
  await laptop.ok("apply");
  return laptop;
}

test("a file is decrypted, and then rendered", async () => {
  const laptop = await withEncryptedTemplate();
  expect(laptop.read("~/.netrc")).toBe(RENDERED);
  expect(laptop.repo.read(".netrc")).toContain("BEGIN AGE ENCRYPTED FILE");
  expect(laptop.bytes(LEDGER).includes("hidden-word")).toBe(false);
  expect(await laptop.states()).toEqual({});
});

test("save and edit change the template, and never flatten it", async () => {
  const laptop = await withEncryptedTemplate();
  laptop.write("~/.netrc", `${RENDERED}login me\n`);
  await laptop.ok("save");
  expect(await editing(laptop, 'echo "# {{@@ os @@}}" >> "$1"')).toMatchObject({ exit: 0 });

  expect(laptop.read("~/shown")).toBe(`${TEMPLATE}login me\n`);
  expect(laptop.read("~/.netrc")).toBe(`${RENDERED}login me\n# ${process.platform}\n`);
  expect(laptop.repo.read(".netrc")).not.toContain("hidden-word");
});

test("no message quotes the template", async () => {
  const laptop = await withEncryptedTemplate();
  await editing(laptop, 'echo "{{@@ os @@}} other-word-44" >> "$1"');
  laptop.write("~/.netrc", `${RENDERED}changed\n`);
  const saved = await laptop.dot("save");
  expect(saved).toMatchObject({ exit: 1, stdout: expect.stringContaining("line 3") });

  const broken = await editing(laptop, 'echo "{{@@ other-word-44 ! @@}}" >> "$1"');
  expect(broken.stdout).toContain("line 4 of the encrypted template");
  expect(saved.stdout + broken.stdout + broken.stderr).not.toContain("other-word");
});

test.each([
  ["a template", "track --template --allow-secret ~/.netrc"],
  ["an encrypted file", "track --encrypt ~/.netrc"],
])("%s becomes both", async (_, first) => {
  const laptop = await machine({ "~/.netrc": TEMPLATE });
  await laptop.ok(first);
  await laptop.ok("apply");
  await laptop.ok("track --encrypt --template ~/.netrc");
  await laptop.ok("apply");
  await editing(laptop);

  expect([laptop.read("~/shown"), laptop.read("~/.netrc")]).toEqual([TEMPLATE, RENDERED]);
  expect(laptop.repo.read(".netrc")).toContain("BEGIN AGE ENCRYPTED FILE");
});
