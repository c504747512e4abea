import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";
import { configForTemplates } from "../../../src/layouts/chezmoi/default-config.js";
import { hostFacts } from "../../../src/layouts/chezmoi/facts.js";
import { Settings } from "../../../src/layouts/chezmoi/settings.js";
import { writeJson } from "../../../src/templates/go/formats/json-write.js";
import { parseData } from "../../../src/templates/go/formats/parse.js";
import { sprint } from "../../../src/templates/go/print.js";
import { onMachine } from "../../support/in-context.js";
import { machine } from "../../support/machine.js";

const chezmoi = (host, ...args) =>
  execFileSync("chezmoi", args, { env: host.env, cwd: host.home, encoding: "utf8", stdio: "pipe" });

test("the facts about this host are chezmoi's", async () => {
  const host = await machine();
  const wanted = JSON.parse(chezmoi(host, "data")).chezmoi;
  const { version, ...facts } = JSON.parse(writeJson(await onMachine(host, hostFacts)));

  expect(facts).toEqual(Object.fromEntries(Object.keys(facts).map((key) => [key, wanted[key]])));
  expect(Object.keys(version)).toEqual(Object.keys(wanted.version));
  expect(version.version).toBe(wanted.version.version);
});

test.each([
  ["no settings", ""],
  [
    "age",
    'encryption = "age"\n[age]\nidentity = "~/key.txt"\nidentities = ["a/../b"]\ncommand = "no-age"',
  ],
  ["age without its name", 'useBuiltinAge = "off"\nage.recipient = "age1x"'],
  ["gpg", 'encryption = "gpg"\ngpg = { recipient = "me", args = "-q,--batch" }'],
  ["data", "[data]\nCase = 1\nbig = 21000000\nwhen = 2024-01-02\nlist = [{ a = 1.5 }]"],
  [
    "settings of every kind",
    `UMASK = 0o077
    unknown = 1
    progress = true
    color = "Auto"
    pagerArgs = []
    scriptTempDir = "/var//tmp/"
    template.options = ["missingkey=zero"]
    git = { autoCommit = true, AUTOPUSH = true, unknown = 1 }
    gitHub.refreshPeriod = "1h1.5s"
    edit = { command = "code", args = ["--wait"], minDuration = 0 }
    diff.exclude = ["scripts", "dirs"]
    status.exclude = ["noscripts"]
    verify.exclude = ["all"]
    scriptEnv.Name = "value"
    interpreters = { py = { args = ["-u"] }, tcl = { command = "tclsh" } }
    hooks.apply.pre.command = "true"
    textConv = [{ pattern = "*.plist", command = "plutil" }]
    bitwarden.unlock = "auto"
    keepassxc.database = "~/vault.kdbx"`,
  ],
])("templates see chezmoi's config: %s", async (_, text) => {
  const env = { PAGER: "most", TMPDIR: "/var/tmp" };
  const host = await machine({ ".config/chezmoi/chezmoi.toml": text }, { env });
  const sourceDir = host.path(".local/share/chezmoi");
  const places = {
    sourceDir,
    workingTree: sourceDir,
    destDir: host.home,
    cacheDir: host.path(".cache/chezmoi"),
  };
  const settings = new Settings(await parseData("toml", text, "config"), "config");
  const config = await onMachine(host, () => configForTemplates(settings, places));

  expect(JSON.parse(writeJson(config))).toEqual(JSON.parse(chezmoi(host, "data")).chezmoi.config);
  expect(sprint(config)).toBe(chezmoi(host, "execute-template", "{{ .chezmoi.config }}"));
});
