import { expect, test } from "vitest";
import { configForTemplates } from "../../../../src/layouts/chezmoi/default-config.js";
import { hostFacts } from "../../../../src/layouts/chezmoi/facts.js";
import {
  fullHostname,
  parseOsRelease,
  recordWithId,
} from "../../../../src/layouts/chezmoi/host-files.js";
import { Settings } from "../../../../src/layouts/chezmoi/settings.js";
import { toGoMap } from "../../../../src/templates/go/values.js";
import { onMachine } from "../../../support/in-context.js";
import { machine } from "../../../support/machine.js";

test.each([
  ["box.lan", "127.0.0.1 other.org", "", "box.lan"],
  ["box", "127.0.0.1 localhost\n127.0.1.1\tbox.home.org box # note", "", "box.home.org"],
  ["box", "::1 localhost.localdomain\n::1 box.local\n::1 six.org", "", "six.org"],
  [
    "box",
    "10.0.0.1 box.org\n0.0.0.0 ads.org\n#127.0.0.1 old.org\n127.0.0.1 box box.org",
    "",
    "box",
  ],
  ["box", undefined, "# note\n stored # here\n", "stored"],
  ["box", undefined, undefined, "box"],
])("the full name of %s with the hosts %j and the stored name %j", (name, hosts, stored, full) => {
  expect(fullHostname(name, (path) => (path === "/etc/hosts" ? hosts : stored))).toBe(full);
});

test("os-release gets chezmoi's keys, and loses only the quotes that Go knows", () => {
  const text = `# note\nID=arch\nID_LIKE="a \\"b\\""\nVERSION_ID='24'\nHOME_URL="\\$x"\nANSI_COLOR=\n`;
  expect(Object.fromEntries(parseOsRelease(text))).toEqual({
    id: "arch",
    idLike: 'a "b"',
    versionID: "'24'",
    homeURL: '"\\$x"',
    ansiColor: "",
  });
  expect(parseOsRelease("ID=arch\nnonsense\n").size).toBe(0);
});

test("an account is found by its own id", () => {
  const passwd = "#old:x:10:1::/:/bin/sh\nann:x:100:10::/:/bin/sh\nbob:x:10:20::/:/bin/sh\n";
  expect(recordWithId(passwd, "10").slice(0, 4)).toEqual(["bob", "x", "10", "20"]);
  expect(recordWithId(passwd, "20")).toBeUndefined();
});

test("the facts name home, and the user of the process even under sudo", async () => {
  const host = await machine({}, { env: { SUDO_USER: "caller", USER: "someone" } });
  const facts = Object.fromEntries(await onMachine(host, hostFacts));
  expect(facts).toMatchObject({
    homeDir: host.home,
    uid: String(process.getuid()),
    os: process.platform,
  });
  expect(facts.username).not.toBe("caller");
});

async function config(written) {
  const host = await machine();
  const places = { sourceDir: "/s", destDir: "/d", cacheDir: "/c", workingTree: "/w" };
  const settings = new Settings(toGoMap(written), "chezmoi.toml");
  return { host, all: await onMachine(host, () => configForTemplates(settings, places)) };
}

test("the config has chezmoi's spellings, whole paths and floats", async () => {
  const { host, all } = await config({
    Git: { autoCommit: true },
    age: { identity: "~/key" },
    data: { N: 1 },
    sourceDir: "x",
    other: 1,
  });
  expect(Object.fromEntries(all.get("git"))).toMatchObject({ autocommit: true, command: "git" });
  expect(all.get("age").get("identity")).toBe(host.path("key"));
  expect(all.get("data")).toEqual(new Map([["N", 1]]));
  expect([all.get("sourceDir"), all.get("env"), all.has("other")]).toEqual(["/s", null, false]);
});

test("a setting of the wrong type is named", async () => {
  await expect(config({ git: { autoPush: "yes" } })).rejects.toThrow(
    "chezmoi.toml: git.autopush must be true or false",
  );
});
