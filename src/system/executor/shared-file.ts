import { linkSync, readFileSync, renameSync, rmSync } from "node:fs";
import type { AbsolutePath, Path } from "../../model/paths.js";
import { expand } from "../home.js";
import { changedMeanwhile } from "./progress.js";

/**
 * Renames a new file over one that a program may be writing at this moment. The old file keeps a
 * second name meanwhile, and is put back if it no longer holds `expected`.
 */
export function replaceShared(temporary: AbsolutePath, path: Path, expected: Buffer): void {
  const [absolute, old] = [expand(path), formerName(temporary)];
  try {
    linkSync(absolute, old);
  } catch {
    // Some file systems have no hard links. The check before the rename then has to do.
    renameSync(temporary, absolute);
    return;
  }
  try {
    renameSync(temporary, absolute);
    if (readFileSync(old).equals(expected)) return;
    renameSync(old, absolute);
    throw changedMeanwhile(path);
  } finally {
    rmSync(old, { force: true });
  }
}

/** The second name of the file that `temporary` replaces. */
export function formerName(temporary: AbsolutePath): AbsolutePath {
  return temporary.replace(/\.tmp$/, "-old.tmp") as AbsolutePath;
}
