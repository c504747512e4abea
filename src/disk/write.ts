import {
  chmodSync,
  closeSync,
  fchmodSync,
  fchownSync,
  fstatSync,
  fsyncSync,
  futimesSync,
  linkSync,
  mkdirSync,
  openSync,
  renameSync,
  rmdirSync,
  rmSync,
  type Stats,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { dirname } from "node:path";
import { errorCode } from "../model/errors.js";
import type { Owner } from "../model/snapshot.js";
import { CLOCK_TICK_MS } from "./inspector.js";
import { IS_ROOT, inheritOwner } from "./owner.js";

// The system calls behind the executor's effects. All paths here are absolute.

export interface FileOptions {
  readonly mode: number;
  readonly owner?: Owner | undefined;
  /** Flush it: it is about to take the place of other bytes. */
  readonly durable: boolean;
}

/**
 * Writes a new file that is at no moment wider than `mode`, and returns its mtime. That is set one
 * tick back, so that any later write shows in the stat cache, however soon it comes.
 */
export function createFile(path: string, bytes: Buffer, options: FileOptions): number {
  const { mode, owner, durable } = options;
  const descriptor = openSync(path, "wx", mode & 0o600);
  try {
    writeFileSync(descriptor, bytes);
    if (IS_ROOT) inheritOwner(path, owner);
    else if (owner) keepOwner(descriptor, owner);
    fchmodSync(descriptor, mode);
    const mtime = Date.now() - CLOCK_TICK_MS;
    futimesSync(descriptor, mtime / 1000, mtime / 1000);
    if (durable) fsyncSync(descriptor);
    return mtime;
  } finally {
    closeSync(descriptor);
  }
}

export function createSymlink(path: string, text: string, owner?: Owner): void {
  symlinkSync(text, path);
  inheritOwner(path, owner);
}

export function createHardlink(path: string, existing: string): void {
  linkSync(existing, path);
}

export function createDirectory(path: string, mode: number): void {
  mkdirSync(path, mode);
  inheritOwner(path);
  chmodSync(path, mode);
}

/** A directory that has gained other files since is simply kept. */
export function removeIfEmpty(directory: string | Buffer): boolean {
  try {
    rmdirSync(directory);
    return true;
  } catch (error) {
    if (errorCode(error) === "ENOTEMPTY" || errorCode(error) === "EEXIST") return false;
    throw error;
  }
}

export function flushFile(path: string | Buffer): void {
  const descriptor = openSync(path, "r");
  try {
    fsyncSync(descriptor);
  } finally {
    closeSync(descriptor);
  }
}

export function flushDirectory(path: string | Buffer): void {
  try {
    flushFile(path);
  } catch {
    // Some file systems cannot do it. As SQLite does, go on: the names are in place.
  }
}

/** Replaces one of dot's own small files in one step. The caller holds a lock. */
export function writeOwnFile(path: string, bytes: Buffer): void {
  const temporary = `${dirname(path)}/.dot-own.tmp`;
  rmSync(temporary, { force: true });
  try {
    createFile(temporary, bytes, { mode: 0o600, durable: true });
    renameSync(temporary, path);
  } finally {
    rmSync(temporary, { force: true });
  }
}

/** Throws where the owner cannot be kept: an overwrite never takes a file over. */
function keepOwner(descriptor: number, { uid, gid }: Owner): void {
  const stats: Stats = fstatSync(descriptor);
  if (stats.uid !== uid || stats.gid !== gid) fchownSync(descriptor, uid, gid);
}
