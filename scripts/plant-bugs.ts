// Shows that the model test can fail: plants one bug at a time in a copy of the project.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { root } from "./root.js";

const BUGS: Record<string, readonly [file: string, sound: string, faulty: string]> = {
  "a conflict counts as outdated": [
    "src/model/state.ts",
    '? "modified" : "conflict"',
    '? "modified" : "outdated"',
  ],
  "apply overwrites a local edit unasked": [
    "src/workflows/apply/plan.ts",
    "if (needsDecision(finding) && !force)",
    "if (false)",
  ],
  "undo leaves the bases as they are": [
    "src/model/plan.ts",
    "records: change.records.map(swapSides).reverse()",
    "records: []",
  ],
  "a dry run is a real run": [
    "src/engine/context.ts",
    "this.dryRun = dryRun ||",
    "this.dryRun = false ||",
  ],
  "a cached file is never checked again": [
    "src/engine/status/cache/clean-cache.ts",
    "if (!stats || hashStats(stats, except) !== statsHash) continue;",
    "",
  ],
};

const copy = fs.mkdtempSync(join(tmpdir(), "dot-planted-"));
const isWanted = (path: string): boolean => !/\/(node_modules|dist|\.git)$/.test(path);
fs.cpSync(root, copy, { recursive: true, filter: isWanted });
fs.symlinkSync(join(root, "node_modules"), join(copy, "node_modules"));

for (const [bug, [name, sound, faulty]] of Object.entries(BUGS)) {
  const file = join(copy, name);
  const source = fs.readFileSync(file, "utf8");
  if (!source.includes(sound)) throw new Error(`${name} no longer has: ${sound}`);
  fs.writeFileSync(file, source.replace(sound, faulty));
  const test = ["vitest", "run", "--bail=1", "test/slow/model"];
  const { stdout, stderr } = spawnSync("npx", test, { cwd: copy, encoding: "utf8" });
  const isCaught = /Property failed/.test(stdout + stderr);
  console.log(`${isCaught ? "caught" : "MISSED"}  ${bug}`);
  if (!isCaught) process.exitCode = 1;
  fs.writeFileSync(file, source);
}
fs.rmSync(copy, { recursive: true });
