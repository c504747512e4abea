import {
  appendFileSync,
  chmodSync,
  closeSync,
  copyFileSync,
  existsSync,
  linkSync,
  mkdirSync,
  openSync,
  renameSync,
  rmSync,
  statSync,
  truncateSync,
  writeFileSync,
} from "node:fs";
import { dirname } from "node:path";
import type { AbsolutePath, AnyPath, Path } from "../model/paths.js";
import { expand } from "./home.js";
import { PROCESS_ID } from "./os.js";
import { inheritOwner } from "./owner.js";
import { createFile, flushDirectory } from "./write.js";

// Writes that are not journalled: dot's own files, and git's. A user's files go through `executor/`.

/** Creates one of dot's own directories, private by default, and any that are missing above it. */
export function makeOwnDirectory(path: AnyPath, mode = 0o700): void {
  const absolute = expand(path);
  if (statSync(absolute, { throwIfNoEntry: false })) return;
  makeParents(absolute, 0o777);
  // Recursive only so that losing a race for it is no error.
  mkdirSync(absolute, { mode, recursive: true });
  inheritOwner(absolute);
}

/** Creates an empty, private file, unless there is one. */
export function touchOwnFile(path: Path): void {
  const absolute = expand(path);
  if (existsSync(absolute)) return;
  makeParents(absolute);
  closeSync(openSync(absolute, "a", 0o600));
  inheritOwner(absolute);
}

/** Replaces a small, private file in one step. The caller holds a lock. */
export function writeOwnFile(path: Path, bytes: Buffer): void {
  const absolute = expand(path);
  const temporary = `${dirname(absolute)}/.dot-own.tmp`;
  makeParents(absolute);
  rmSync(temporary, { force: true });
  try {
    createFile(temporary, bytes, { mode: 0o600, durable: true });
    renameSync(temporary, absolute);
  } finally {
    rmSync(temporary, { force: true });
  }
}

/** Creates a private file in one step. Throws EEXIST rather than replace one, so it needs no lock. */
export function createOwnFile(path: Path, bytes: Buffer): void {
  const absolute = expand(path);
  const temporary = `${dirname(absolute)}/.dot-key-${PROCESS_ID}.tmp`;
  makeParents(absolute);
  try {
    createFile(temporary, bytes, { mode: 0o600, durable: true });
    linkSync(temporary, absolute);
  } finally {
    rmSync(temporary, { force: true });
  }
}

/** Writes a file where there is none. */
export function writeNewFile(path: Path, bytes: Buffer, mode: number): void {
  createFile(expand(path), bytes, { mode, durable: false });
}

/** Writes as a shell's `>` does: in place, and through a link. */
export function redirectTo(path: Path, bytes: Buffer): void {
  writeFileSync(expand(path), bytes);
}

export function appendToFile(path: Path, text: string): void {
  const absolute = expand(path);
  makeParents(absolute, 0o777);
  appendFileSync(absolute, text);
  inheritOwner(absolute);
}

/** Replaces the first bytes of a file, and leaves the rest. */
export function overwriteStart(path: Path, bytes: Buffer): void {
  writeFileSync(expand(path), bytes, { flag: "r+" });
}

export function emptyFile(path: Path): void {
  truncateSync(expand(path));
}

export function copyFile(from: Path, to: Path): void {
  copyFileSync(expand(from), expand(to));
}

export function renamePath(from: Path, to: Path): void {
  renameSync(expand(from), expand(to));
}

export function changeMode(path: Path, mode: number): void {
  chmodSync(expand(path), mode);
}

/** Removes a file or a symlink, if there is one. */
export function removeFile(path: Path): void {
  rmSync(expand(path), { force: true });
}

/** Removes a directory with all that it holds, if there is one. */
export function removeTree(path: AnyPath): void {
  rmSync(expand(path), { recursive: true, force: true });
}

/** Makes the creation or renaming of the files in a directory survive a power cut. */
export function syncDirectory(path: Path): void {
  flushDirectory(expand(path));
}

function makeParents(path: AbsolutePath, mode?: number): void {
  makeOwnDirectory(dirname(path) as AbsolutePath, mode);
}
