import { rmSync } from "node:fs";
import { dirname } from "node:path";
import { expand } from "../disk/home.js";
import { makeOwnDirectory } from "../disk/owner.js";
import { lstat, readBytes } from "../disk/read.js";
import { writeOwnFile } from "../disk/write.js";
import { DotError } from "../model/errors.js";
import type { Path } from "../model/paths.js";

// The small JSON files that dot keeps in a checkout's git directory.

/** Undefined if there is no such file. */
export function readNote<T>(path: Path): T | undefined {
  if (!lstat(path)) return undefined;
  const text = readBytes(path).toString();
  try {
    return JSON.parse(text);
  } catch {
    throw new DotError(
      "git",
      `${path} is damaged`,
      "delete it, then check `git status` in the repo",
    );
  }
}

export function writeNote(path: Path, value: unknown): void {
  makeOwnDirectory(dirname(expand(path)));
  writeOwnFile(expand(path), Buffer.from(`${JSON.stringify(value)}\n`));
}

export function removeNote(path: Path): void {
  rmSync(expand(path), { force: true });
}
