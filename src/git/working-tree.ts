import { joinPath, type Path } from "../model/paths.js";
import { expand } from "../system/home.js";
import { listRaw, lstatRaw, type RawPath, readRaw } from "../system/raw-files.js";
import type { Stats } from "../system/read.js";
import { type Item, objectId } from "./objects.js";
import { encodeName } from "./records.js";

// The files of a checkout, by the names that git has for them.

export function absoluteName(top: Path, name: string): RawPath {
  return encodeName(expand(joinPath(top, name)));
}

/** The directories above a name, outermost first. */
export function parentsOf(name: string): string[] {
  return [...name.matchAll(/\//g)].map(({ index }) => name.slice(0, index));
}

/** The stats of a name as git sees it: a path below a symlink does not exist. */
export function lookAtName(top: Path, name: string): Stats | undefined {
  const isReachable = parentsOf(name).every((parent) => lstatName(top, parent)?.isDirectory());
  return isReachable ? lstatName(top, name) : undefined;
}

/** A file's bytes or a symlink's text; undefined for anything else. */
export function readName(top: Path, name: string): Buffer | undefined {
  const stats = lookAtName(top, name);
  return stats && readRaw(absoluteName(top, name), stats);
}

/** Whether the working tree has the very bytes that git stores. */
export function holdsObject(top: Path, name: string, { object }: Item): boolean {
  const bytes = readName(top, name);
  return bytes !== undefined && objectId(bytes, object) === object;
}

/** The files and symlinks at or below a name, without those of any `.git`. */
export function filesAt(top: Path, name: string): string[] {
  const stats = lookAtName(top, name);
  if (!stats?.isDirectory()) return stats?.isFile() || stats?.isSymbolicLink() ? [name] : [];
  return listRaw(absoluteName(top, name))
    .filter((child) => child !== ".git")
    .flatMap((child) => filesAt(top, name === "" ? child : `${name}/${child}`));
}

function lstatName(top: Path, name: string): Stats | undefined {
  return lstatRaw(absoluteName(top, name));
}
