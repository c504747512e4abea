import { type Dirent, readdirSync } from "node:fs";
import { type Problem, toProblem } from "../model/errors.js";
import { joinPath, type Path } from "../model/paths.js";
import { expand } from "./home.js";
import { lstat } from "./read.js";

export interface Tree {
  /** Files and symlinks, relative to the root. */
  readonly files: string[];
  /** Directories below the root, parents first. */
  readonly directories: string[];
  /** Sockets, FIFOs, devices and names that are not UTF-8: named, never opened. */
  readonly skipped: { readonly relative: string; readonly reason: string }[];
  readonly unreadable: { readonly relative: string; readonly problem: Problem }[];
}

/** Returns true to leave out a file, or a directory with all that it holds. */
export type Exclude = (relative: string, name: string, isDirectory: boolean) => boolean;

const NEVER_MANAGED =
  /^(?:\.git|\.hg|\.svn|\.bzr|_darcs|CVS|\.DS_Store|\..*\.sw[a-p]|.*~|#.*#|\.#.*|\.dot-[\w-]+\.tmp)$/s;

/** VCS data, editors' swap and backup files, and dot's own temporary files. */
export function isNeverManaged(name: string): boolean {
  return NEVER_MANAGED.test(name);
}

/** Lists a tree without following a symlink or opening a file. */
export function walk(root: Path, exclude: Exclude = (_, name) => isNeverManaged(name)): Tree {
  const tree: Tree = { files: [], directories: [], skipped: [], unreadable: [] };
  const visit = (directory: string): void => {
    const path = joinPath(root, directory);
    const prefix = directory === "" ? "" : `${directory}/`;
    let children: Dirent[];
    try {
      children = readdirSync(expand(path), { withFileTypes: true });
    } catch (error) {
      tree.unreadable.push({ relative: directory, problem: toProblem(error, path) });
      return;
    }
    for (const child of children) {
      const relative = prefix + child.name;
      const isDirectory = child.isDirectory();
      if (exclude(relative, child.name, isDirectory)) continue;
      if (child.name.includes("\uFFFD") && !lstat(joinPath(root, relative))) {
        tree.skipped.push({ relative, reason: "its name is not UTF-8" });
      } else if (isDirectory) {
        tree.directories.push(relative);
        visit(relative);
      } else if (child.isFile() || child.isSymbolicLink()) {
        tree.files.push(relative);
      } else {
        tree.skipped.push({ relative, reason: "it is a socket, FIFO or device" });
      }
    }
  };
  visit("");
  return tree;
}
