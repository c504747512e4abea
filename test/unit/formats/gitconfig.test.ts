import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import fc from "fast-check";
import { expect, onTestFinished, test } from "vitest";
import { gitconfig } from "../../../src/formats/keys/gitconfig.js";
import { DOCUMENTS } from "./documents.js";
import { pathsOf } from "./formats.js";

function asGitReads(file) {
  const listing = execFileSync("git", ["config", "--file", file, "--list", "-z"]).toString();
  const values = {};
  for (const record of listing.split("\0").slice(0, -1)) {
    const [, name, value = "true"] = /^([^\n]*)(?:\n(.*))?$/s.exec(record);
    values[name] = [...(values[name] ?? []), value];
  }
  return values;
}

test("git reads the same settings, before and after an edit", () => {
  const folder = mkdtempSync(join(tmpdir(), "dot-gitconfig-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const file = join(folder, "config");
  // Versions of git differ on whether an unquoted tab inside a value becomes a space.
  const documents = DOCUMENTS.gitconfig.map((text) => text.replaceAll("\t  two", " two"));
  const examples = [['[a] b = "" x\n[c][d.E "F"]g\n', '[a]b=x \\\n\n\tc="\\\n"#\n']];

  fc.assert(
    fc.property(documents, documents, (target, from) => {
      for (const text of [target, gitconfig.copy(target, from, pathsOf(gitconfig, from))]) {
        writeFileSync(file, text);
        const ours = gitconfig
          .read(text)
          .map((it) => [it.path.join("."), [JSON.parse(it.value)].flat()]);
        expect(Object.fromEntries(ours)).toEqual(asGitReads(file));
      }
    }),
    { seed: 1, numRuns: 20, examples },
  );
});
