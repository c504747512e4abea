import { joinPath, type Path } from "../model/paths.js";
import { removeFile } from "../system/files.js";
import { expand } from "../system/home.js";
import { PROCESS_ID } from "../system/os.js";
import { listNames } from "../system/read.js";
import { builtinModule } from "../system/runtime.js";
import type { Git } from "./git.js";
import { gitDirectory } from "./locate.js";
import { joinRecords, literal } from "./records.js";

export const GITLINK = "160000";
export const SYMLINK = "120000";
export const REGULAR = "100644";
export const EXECUTABLE = "100755";

/** A file, symlink or submodule as a commit has it. */
export interface Item {
  readonly mode: string;
  readonly object: string;
}

/** Items by their names from the checkout's top. Undefined means that the name is to be deleted. */
export type Items = ReadonlyMap<string, Item | undefined>;

export interface ItemChange {
  readonly before: Item | undefined;
  readonly after: Item | undefined;
}

export type TreeDiff = ReadonlyMap<string, ItemChange>;

export function sameItem(a: Item | undefined, b: Item | undefined): boolean {
  return a?.object === b?.object && a?.mode === b?.mode;
}

export function isFile(item: Item | undefined): item is Item {
  return item?.mode.startsWith("100") ?? false;
}

export function resolveCommit(git: Git, revision: string): string | undefined {
  return git.tryRun([
    "rev-parse",
    "--quiet",
    "--verify",
    "--end-of-options",
    `${revision}^{commit}`,
  ]);
}

export function isAncestor(git: Git, older: string, newer: string): boolean {
  return git.attempt(["merge-base", "--is-ancestor", older, newer]).ok;
}

/** The best common ancestors of two commits; none for unrelated histories. */
export function mergeBases(git: Git, ours: string, theirs: string): string[] {
  return git.tryRun(["merge-base", "--all", ours, theirs])?.split("\n") ?? [];
}

/**
 * The id that git gives these bytes. `like` is any id of the repo: its length tells the hash
 * function.
 */
export function objectId(bytes: Buffer, like: string, type = "blob"): string {
  // The module is loaded only here, because it would slow the start of every drift.
  const { createHash } = builtinModule("node:crypto");
  const hash = createHash(like.length === 40 ? "sha1" : "sha256");
  return hash.update(`${type} ${bytes.length}\0`).update(bytes).digest("hex");
}

/** The id of the empty tree, which git knows without storing it. */
export function emptyTree(like: string): string {
  return objectId(Buffer.alloc(0), like, "tree");
}

/** The items of a commit or tree: all of them, or those at and below some names. */
export function listTree(git: Git, tree: string, names: readonly string[] = []): Map<string, Item> {
  return new Map(
    git.records(["ls-tree", "-r", "-z", tree, "--", ...names.map(literal)]).map((record) => {
      const tab = record.indexOf("\t");
      const [mode = "", , object = ""] = record.slice(0, tab).split(" ");
      return [record.slice(tab + 1), { mode, object }];
    }),
  );
}

const RAW_DIFF = ["-z", "--raw", "--no-abbrev", "--no-renames", "--ignore-submodules=none"];

export function diffTrees(git: Git, from: string, to: string): TreeDiff {
  return parseDiff(
    from === to ? [] : git.records(["diff-tree", "-r", ...RAW_DIFF, from, to, "--"]),
  );
}

/** What the index has that a commit or tree does not. */
export function diffIndex(git: Git, from: string): TreeDiff {
  return parseDiff(git.records(["diff-index", "--cached", ...RAW_DIFF, from, "--"]));
}

function parseDiff(fields: readonly string[]): TreeDiff {
  const item = (mode = "", object = ""): Item | undefined =>
    Number(mode) === 0 ? undefined : { mode, object };
  const changes = new Map<string, ItemChange>();
  for (let at = 0; at < fields.length; at += 2) {
    const [oldMode, newMode, oldObject, newObject] = fields[at]?.slice(1).split(" ") ?? [];
    const change = { before: item(oldMode, oldObject), after: item(newMode, newObject) };
    changes.set(fields[at + 1] ?? "", change);
  }
  return changes;
}

export function sideOf(diff: TreeDiff, side: keyof ItemChange): Map<string, Item | undefined> {
  return new Map([...diff].map(([name, change]) => [name, change[side]]));
}

/** Reads any number of git's objects with one process. A missing object is undefined. */
export function readObjects(git: Git, names: readonly string[]): (Buffer | undefined)[] {
  if (names.length === 0) return [];
  const input = `${names.join("\n")}\n`;
  const output = git.bytes(["cat-file", "--batch=%(objectsize)"], { input });
  let at = 0;
  return names.map(() => {
    const start = output.indexOf("\n", at) + 1;
    const header = output.toString("latin1", at, start - 1);
    const size = /^\d+$/.test(header) ? Number(header) : undefined;
    at = size === undefined ? start : start + size + 1;
    return size === undefined ? undefined : output.subarray(start, start + size);
  });
}

/** Puts items into the index, and touches no file. */
export function setIndexItems(git: Git, items: Items, like: string): void {
  if (items.size === 0) return;
  const gone = { mode: "0", object: "0".repeat(like.length) };
  const records = [...items].map(([name, item]) => {
    const { mode, object } = item ?? gone;
    return `${mode} ${object}\t${name}`;
  });
  git.run(["update-index", "-z", "--index-info"], { input: joinRecords(records) });
}

/** A temporary index, separate from the user's. Call `remove` afterwards. */
export class ScratchIndex {
  static #count = 0;
  readonly git: Git;
  readonly #file: Path;

  /** Removes what a process that was killed has left. */
  static removeLeftBy(top: Path, pid: number): void {
    const directory = gitDirectory(top);
    const left = listNames(directory).filter((name) => name.startsWith(`dot-index-${pid}-`));
    for (const name of left) removeFile(joinPath(directory, name));
  }

  /**
   * The index starts as `tree`, with the timestamps of the real index, so that git need not read
   * every file.
   */
  constructor(git: Git, tree: string | undefined) {
    const name = `dot-index-${PROCESS_ID}-${ScratchIndex.#count++}`;
    this.#file = joinPath(gitDirectory(git.directory), name);
    const file = expand(this.#file);
    this.git = git.with({ env: { GIT_INDEX_FILE: file } });
    if (tree) git.run(["read-tree", "--reset", "-i", `--index-output=${file}`, tree]);
  }

  remove(): void {
    removeFile(this.#file);
  }
}

/** A tree with some items replaced. */
export function amendTree(git: Git, tree: string, items: Items): string {
  const scratch = new ScratchIndex(git, undefined);
  try {
    scratch.git.run(["read-tree", tree]);
    setIndexItems(scratch.git, items, tree);
    return scratch.git.run(["write-tree"]);
  } finally {
    scratch.remove();
  }
}

export function listStashes(git: Git): string[] {
  const listed = git.tryRun(["rev-list", "--walk-reflogs", "refs/stash", "--"]) ?? "";
  return listed.split("\n").filter(Boolean);
}
