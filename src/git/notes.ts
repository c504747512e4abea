import { DotError } from "../model/errors.js";
import type { Path } from "../model/paths.js";
import { writeOwnFile } from "../system/files.js";
import { lstat, readBytes } from "../system/read.js";

// The small JSON files that dot keeps in a checkout's git directory.

/** Reads a note; undefined if there is no such file. */
export function readNote<T>(path: Path): T | undefined {
  if (!lstat(path)) return undefined;
  const text = readBytes(path).toString();
  try {
    return JSON.parse(text);
  } catch (error) {
    throw new DotError(
      "git",
      `${path} is damaged`,
      "delete it, then check `git status` in the repo",
      { cause: error },
    );
  }
}

export function writeNote(path: Path, value: unknown): void {
  writeOwnFile(path, Buffer.from(`${JSON.stringify(value)}\n`));
}
