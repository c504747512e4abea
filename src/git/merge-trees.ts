import { isWithin } from "../model/paths.js";
import { alignNames } from "./align-names.js";
import type { Checkout } from "./checkout.js";
import type { Git } from "./git.js";
import { type MergerFor, mergeItems } from "./merge-file.js";
import { amendTree, diffTrees, emptyTree, type Item, sameItem, type TreeDiff } from "./objects.js";
import { parentsOf } from "./working-tree.js";

export interface TreeMerge {
  /** The tree to commit. Where the sides conflict, it has their version. */
  readonly shared: string;
  /** The same tree with our side of each conflict: what this host's working tree is to hold. */
  readonly local: string;
  /** Each conflict with the item that both sides started from. It covers all that is below its name. */
  readonly conflicts: ReadonlyMap<string, Item | undefined>;
}

export interface MergeSides {
  /** The common ancestors of both sides, as commits or trees; none for unrelated histories. */
  readonly bases: readonly string[];
  readonly ours: string;
  readonly theirs: string;
}

/**
 * Merges among git's objects alone, and never makes a conflict marker. It uses none of git's merge
 * machinery, so neither git's version nor the user's settings change the result.
 */
export async function mergeTrees(
  checkout: Checkout,
  sides: MergeSides,
  mergerFor: MergerFor,
): Promise<TreeMerge> {
  const { naming } = mergerFor;
  const merge = new Merge(
    checkout,
    naming ? alignNames(checkout.git, sides, naming) : sides,
    mergerFor,
  );
  await merge.followRenames();
  await merge.joinChanges();
  return merge.result();
}

class Merge {
  readonly #git: Git;
  readonly #base: string;
  readonly #ours: TreeDiff;
  readonly #theirs: TreeDiff;
  /** The edits that turn their tree into the shared one. */
  readonly #edits = new Map<string, Item | undefined>();
  /** The edits that turn the shared tree into the local one. */
  readonly #kept = new Map<string, Item | undefined>();
  readonly #conflicts = new Map<string, Item | undefined>();

  constructor(
    private readonly checkout: Checkout,
    private readonly sides: MergeSides,
    private readonly mergerFor: MergerFor,
  ) {
    this.#git = checkout.git;
    this.#base = sides.bases[0] ?? emptyTree(sides.theirs);
    this.#ours = diffTrees(this.#git, this.#base, sides.ours);
    this.#theirs = diffTrees(this.#git, this.#base, sides.theirs);
  }

  /** An edit follows a file that the other side renamed, if the two merge cleanly. */
  async followRenames(): Promise<void> {
    const contested = [...this.#ours].filter(([name, { after }]) => {
      const other = this.#theirs.get(name);
      return other && !(after && other.after);
    });
    if (contested.length === 0) return;
    const [byUs, byThem] = [this.#renames(this.sides.ours), this.#renames(this.sides.theirs)];
    for (const [name, { before: base }] of contested) {
      const [ourName = name, theirName = name] = [byUs.get(name), byThem.get(name)];
      if (ourName === theirName) continue;
      const [ours, theirs] = [this.#ours.get(ourName)?.after, this.#theirs.get(theirName)?.after];
      const newName = ourName === name ? theirName : ourName;
      if (this.#ours.has(newName) && this.#theirs.has(newName)) continue;
      if (!ours || !theirs || (ourName !== name && theirName !== name)) {
        // One side renamed what the other deleted, or gave it another name.
        this.#conflict(newName, undefined, this.#ours.get(newName)?.after);
        continue;
      }
      const result = await mergeItems(
        this.checkout,
        newName,
        { base, ours, theirs },
        this.mergerFor,
      );
      if (result.type === "clean") this.#edits.set(name, undefined).set(newName, result.merged);
    }
  }

  async joinChanges(): Promise<void> {
    for (const [name, { before: base, after: ours }] of this.#ours) {
      if (this.#edits.has(name) || this.#conflicts.has(name)) continue;
      const other = this.#theirs.get(name);
      if (!other) this.#edits.set(name, ours);
      else if (sameItem(ours, other.after)) continue;
      else if (!ours || !other.after) this.#conflict(name, base, ours);
      else await this.#join(name, base, ours, other.after);
    }
    this.#separateFilesFromDirectories();
    this.#markConflictsWhereBasesDiffer();
  }

  result(): TreeMerge {
    const shared = amendTree(this.#git, this.sides.theirs, this.#edits);
    const local = this.#kept.size > 0 ? amendTree(this.#git, shared, this.#kept) : shared;
    return { shared, local, conflicts: this.#conflicts };
  }

  async #join(name: string, base: Item | undefined, ours: Item, theirs: Item): Promise<void> {
    const result = await mergeItems(this.checkout, name, { base, ours, theirs }, this.mergerFor);
    if (result.type === "conflict") this.#conflict(name, base, result.ours);
    this.#edits.set(name, result.type === "clean" ? result.merged : result.theirs);
  }

  #conflict(name: string, base: Item | undefined, ours: Item | undefined): void {
    this.#conflicts.set(name, base);
    this.#kept.set(name, ours);
    this.#edits.delete(name);
  }

  /** Where one side has a file and the other a directory, each keeps all of its own. */
  #separateFilesFromDirectories(): void {
    const clashes = (files: TreeDiff, below: TreeDiff): string[] =>
      [...below]
        .flatMap(([name, { after }]) => (after ? parentsOf(name) : []))
        .filter((parent) => files.get(parent)?.after);
    const roots = [...clashes(this.#ours, this.#theirs), ...clashes(this.#theirs, this.#ours)];
    for (const root of new Set(roots)) {
      for (const [name, { after }] of diffTrees(this.#git, this.sides.theirs, this.sides.ours)) {
        if (!isWithin(name, root)) continue;
        this.#conflict(name, undefined, after);
        this.#conflicts.delete(name);
      }
      this.#conflicts.set(root, undefined);
    }
  }

  /**
   * After criss-cross merges there are several bases. Where they differ, it is unknown which side
   * changed.
   */
  #markConflictsWhereBasesDiffer(): void {
    for (const other of this.sides.bases.slice(1)) {
      const differing = diffTrees(this.#git, this.#base, other);
      for (const [name, { after }] of diffTrees(this.#git, this.sides.theirs, this.sides.ours)) {
        if (differing.has(name) && !this.#conflicts.has(name))
          this.#conflict(name, undefined, after);
      }
    }
  }

  #renames(tree: string): Map<string, string> {
    const flags = ["-r", "-z", "--find-renames", "-l0", "--name-status", "--diff-filter=R"];
    const fields = this.#git.records(["diff-tree", ...flags, this.#base, tree, "--"]);
    const renames = new Map<string, string>();
    for (let at = 0; at < fields.length; at += 3)
      renames.set(fields[at + 1] ?? "", fields[at + 2] ?? "");
    return renames;
  }
}
