import { DotError } from "../../model/errors.js";
import { joinPath, type Path, relativePath } from "../../model/paths.js";
import { FROM_DISK, type IndexRecord } from "../../model/plan.js";
import { withPrivateUmask } from "../../system/default-modes.js";
import { lstat } from "../../system/read.js";
import { type Checkout, disableEolConversion } from "../checkout.js";
import type { Git } from "../git.js";
import { gitDirectory } from "../locate.js";
import { type Item, listTree, resolveCommit, setIndexItems } from "../objects.js";
import { joinRecords } from "../records.js";
import { lookAtName } from "../working-tree.js";
import { allPulled, writePulled } from "./pulled.js";

export function hasIndex(top: Path): boolean {
  return lstat(joinPath(gitDirectory(top), "index")) !== undefined;
}

/**
 * Gives a fresh clone its index, as if all its files had just been pulled. Without an index, git
 * takes every file for deleted.
 */
export function fillIndex(git: Git): void {
  const head = hasIndex(git.directory) ? undefined : resolveCommit(git, "HEAD");
  if (!head) return;
  writePulled(git.directory, allPulled(listTree(git, head)));
  git.run(["read-tree", head]);
}

export function requireUnlockedIndex(top: Path): void {
  const lock = joinPath(gitDirectory(top), "index.lock");
  if (!lstat(lock)) return;
  const hint = `let it finish; if no git is running, delete ${lock}`;
  throw new DotError("busy", `git has locked the index of ${gitDirectory(top)}`, hint);
}

/** Carries out an operation's records, as `git add` and `git rm --cached` would. */
export function updateIndex({ git, top }: Checkout, records: readonly IndexRecord[]): void {
  fillIndex(git);
  disableEolConversion(git);
  const items = new Map<string, Item | undefined>();
  const added: string[] = [];
  for (const { key, after } of records) {
    const name = relativePath(key, top);
    const [mode = "", object = ""] = after?.split(" ") ?? [];
    if (after !== FROM_DISK) items.set(name, after ? { mode, object } : undefined);
    else if (lookAtName(top, name)) added.push(name);
  }
  setIndexItems(git, items, git.run(["hash-object", "-t", "tree", "--stdin"]));
  if (added.length > 0) {
    const input = joinRecords(added);
    withPrivateUmask(() =>
      git.run(["update-index", "--add", "--replace", "-z", "--stdin"], { input }),
    );
  }
  git.attempt(["update-index", "-q", "--refresh"]);
}
