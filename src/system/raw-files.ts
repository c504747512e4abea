import {
  constants,
  copyFileSync,
  lstatSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  readlinkSync,
  renameSync,
  rmSync,
  type Stats,
  symlinkSync,
  utimesSync,
} from "node:fs";
import { errorCode } from "../model/errors.js";
import type { Path } from "../model/paths.js";
import { expand } from "./home.js";
import { inheritOwner } from "./owner.js";
import { lstat } from "./read.js";

/** An absolute path as bytes. git can hold names that are not UTF-8, which no string can name. */
export type RawPath = Buffer;

export function lstatRaw(path: RawPath): Stats | undefined {
  try {
    return lstatSync(path, { throwIfNoEntry: false });
  } catch (error) {
    if (errorCode(error) === "ENOTDIR") return undefined;
    throw error;
  }
}

/** A file's bytes or a symlink's text; undefined for anything else. */
export function readRaw(path: RawPath, stats: Stats): Buffer | undefined {
  if (stats.isSymbolicLink()) return readlinkSync(path, "buffer");
  return stats.isFile() ? readFileSync(path) : undefined;
}

export function listRaw(directory: RawPath): string[] {
  return readdirSync(directory);
}

export function removeRaw(path: RawPath): void {
  rmSync(path);
}

export function makePrivateDirectoryRaw(path: RawPath): void {
  mkdirSync(path, 0o700);
  inheritOwner(path.toString());
}

/** Copies a file with its times, or a symlink as that link. */
export function backUpRaw(path: RawPath, stats: Stats, backup: Path): void {
  const copy = expand(backup);
  if (stats.isSymbolicLink()) symlinkSync(readlinkSync(path, "buffer"), copy);
  else {
    copyFileSync(path, copy, constants.COPYFILE_FICLONE);
    utimesSync(copy, stats.atime, stats.mtime);
  }
  inheritOwner(copy);
}

/** Puts back what `backUpRaw` copied. On the same file system, that needs no free space. */
export function restoreRaw(backup: Path, path: RawPath): void {
  const copy = expand(backup);
  try {
    renameSync(copy, path);
  } catch (error) {
    if (errorCode(error) !== "EXDEV") throw error;
    if (lstat(backup)?.isSymbolicLink()) symlinkSync(readlinkSync(copy, "buffer"), path);
    else copyFileSync(copy, path);
  }
}
