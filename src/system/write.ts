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
  rmdirSync,
  type Stats,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { errorCode } from "../model/errors.js";
import type { Owner } from "../model/snapshot.js";
import { CLOCK_TICK_MS } from "./inspector.js";
import { inheritOwner } from "./owner.js";

// The system calls behind the executor's effects. All paths here are absolute.

const REFILL = constants.O_WRONLY | constants.O_TRUNC | constants.O_NOFOLLOW;

export interface FileOptions {
  readonly mode: number;
  readonly owner?: Owner | undefined;
  /** Whether to flush the file, because it is about to replace other bytes. */
  readonly durable: boolean;
  /** The file is there already: private, and with the attributes that it is to have. */
  readonly isPrepared?: boolean;
}

/**
 * Writes a new file that is at no moment wider than `mode`, and returns its mtime. The mtime is set
 * one clock tick back, so that the stat cache notices any later write, however soon it comes.
 */
export function createFile(path: string, bytes: Buffer, options: FileOptions): number {
  const { mode, owner, durable, isPrepared } = options;
  const descriptor = openSync(path, isPrepared ? REFILL : "wx", mode & 0o600);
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
    // Some file systems cannot flush a directory. Like SQLite, dot goes on, since the renames have
    // happened.
  }
}

/** Whether `createFile` failed because it may not give the file to its owner. */
export function isOwnerRefused(error: unknown): boolean {
  // EINVAL: the owner has no id inside this container.
  const isRefusal = ["EPERM", "EINVAL", "ENOTSUP"].includes(errorCode(error) ?? "");
  return isRefusal && (error as NodeJS.ErrnoException).syscall === "fchown";
}

/** Throws where the owner cannot be kept, so that overwriting a file never changes its owner. */
function keepOwner(descriptor: number, { uid, gid }: Owner): void {
  const stats: Stats = fstatSync(descriptor);
  if (stats.uid !== uid || stats.gid !== gid) fchownSync(descriptor, uid, gid);
}
