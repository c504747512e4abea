import {
  chmodSync,
  closeSync,
  constants,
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
import { inheritOwner } from "./owner.js";

// The system calls behind the executor's effects. All paths here are absolute.

const REFILL = constants.O_WRONLY | constants.O_TRUNC | constants.O_NOFOLLOW;

export interface FileOptions {
  readonly mode: number;
  readonly owner?: Owner | undefined;
  /** Flush it: it is about to take the place of other bytes. */
  readonly durable: boolean;
  /** The file is there already: private, and with the attributes that it is to have. */
  readonly isBlank?: boolean;
}

/**
 * Writes a new file that is at no moment wider than `mode`, and returns its mtime. That is set one
 * tick back, so that any later write shows in the stat cache, however soon it comes.
 */
export function createFile(path: string, bytes: Buffer, options: FileOptions): number {
  const { mode, owner, durable, isBlank } = options;
  const descriptor = openSync(path, isBlank ? REFILL : "wx", mode & 0o600);
  try {
    writeFileSync(descriptor, bytes);
    if (owner) keepOwner(descriptor, owner);
    else inheritOwner(path);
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

/** A directory that has gained other files since, or is a mount point, is simply kept. */
export function removeIfEmpty(directory: string | Buffer): boolean {
  try {
    rmdirSync(directory);
    return true;
  } catch (error) {
    if (["ENOTEMPTY", "EEXIST", "EBUSY"].includes(errorCode(error) ?? "")) return false;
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

/** Whether `createFile` failed because it may not give the file to its owner. */
export function isOwnerRefused(error: unknown): boolean {
  // EINVAL: the owner has no id inside this container.
  const isRefusal = ["EPERM", "EINVAL", "ENOTSUP"].includes(errorCode(error) ?? "");
  return isRefusal && (error as NodeJS.ErrnoException).syscall === "fchown";
}

/** Throws where the owner cannot be kept: an overwrite never takes a file over. */
function keepOwner(descriptor: number, { uid, gid }: Owner): void {
  const stats: Stats = fstatSync(descriptor);
  if (stats.uid !== uid || stats.gid !== gid) fchownSync(descriptor, uid, gid);
}
