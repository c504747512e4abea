import { isWithin, joinPath, type Path, parentOf } from "../../model/paths.js";
import { toPath } from "../../system/home.js";
import { type Dirent, exists, listChildren, readLink, realPath } from "../../system/read.js";
import type { CleanRule } from "./rules.js";

/** The dangling links in a directory that dotbot would delete. */
export function findDanglingLinks(directory: Path, rule: CleanRule): Path[] {
  return readableChildren(directory).flatMap((child) => {
    const path = joinPath(directory, child.name);
    if (child.isDirectory()) return rule.recursive ? findDanglingLinks(path, rule) : [];
    if (!child.isSymbolicLink() || exists(path)) return [];
    const end = realPath(toPath(readLink(path), realPath(parentOf(path) ?? path)));
    return rule.force || isWithin(end, realPath(rule.base)) ? path : [];
  });
}

function readableChildren(directory: Path): Dirent[] {
  try {
    return listChildren(directory);
  } catch {
    // Dotbot passes over a directory that is not there.
    return [];
  }
}
