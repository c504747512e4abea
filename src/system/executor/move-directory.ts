import {
  chmodSync,
  copyFileSync,
  lchownSync,
  lstatSync,
  lutimesSync,
  mkdirSync,
  readdirSync,
  readlinkSync,
  renameSync,
  rmSync,
  symlinkSync,
} from "node:fs";
import { dirname } from "node:path";
import { errorCode } from "../../model/errors.js";
import type { AbsolutePath } from "../../model/paths.js";
import { IS_ROOT } from "../owner.js";
import { lstat } from "../read.js";
import { flushDirectory, flushFile } from "../write.js";

/** A move across file systems renames the original to `parked`, and copies it to `staged`. */
export interface Move {
  readonly from: AbsolutePath;
  readonly to: AbsolutePath;
  readonly parked: AbsolutePath;
  readonly staged: AbsolutePath;
}

/** Moves a directory. At no moment does `from` or `to` hold only a part of it. */
export function moveDirectory(move: Move): void {
  try {
    renameSync(move.from, move.to);
  } catch (error) {
    if (errorCode(error) !== "EXDEV") throw error;
    moveByCopy(move);
  }
}

/** Ends an interrupted move. `staged` is made first, so it is missing only once it has become `to`. */
export function finishMove({ from, to, parked, staged }: Move): void {
  const isStaged = lstat(staged) !== undefined;
  if (lstat(parked)) {
    if (isStaged || !lstat(to)) renameSync(parked, from);
    else rmSync(parked, { recursive: true });
  }
  if (isStaged) rmSync(staged, { recursive: true });
}

function moveByCopy(move: Move): void {
  const { from, to, parked, staged } = move;
  mkdirSync(staged, 0o700);
  try {
    // No link reaches the parked directory, so nobody can edit it while it is copied.
    renameSync(from, parked);
    copyTree(Buffer.from(parked), Buffer.from(staged));
    renameSync(staged, to);
  } catch (error) {
    finishMove(move);
    throw error;
  }
  flushDirectory(dirname(to));
  try {
    rmSync(parked, { recursive: true });
  } catch {
    // The move has happened, and must be recorded. `finishMove` removes the original later.
  }
}

/** Names are bytes here, as they need not be UTF-8. Sockets and FIFOs hold nothing to copy. */
function copyTree(from: Buffer, to: Buffer): void {
  const stats = lstatSync(from);
  if (stats.isDirectory()) {
    mkdirSync(to, { recursive: true, mode: 0o700 });
    for (const name of readdirSync(from, "buffer")) copyTree(below(from, name), below(to, name));
    flushDirectory(to);
  } else if (stats.isFile()) {
    copyFileSync(from, to);
    flushFile(to);
  } else if (stats.isSymbolicLink()) {
    symlinkSync(readlinkSync(from, "buffer"), to);
  } else {
    return;
  }
  if (IS_ROOT) lchownSync(to, stats.uid, stats.gid);
  if (!stats.isSymbolicLink()) chmodSync(to, stats.mode & 0o7777);
  lutimesSync(to, stats.atime, stats.mtime);
}

function below(directory: Buffer, name: Buffer): Buffer {
  return Buffer.concat([directory, Buffer.from("/"), name]);
}
