import { type AbsolutePath, joinPath, type Path } from "../model/paths.js";
import { withPrivateUmask } from "../system/default-modes.js";
import { expand } from "../system/home.js";
import type { TemporaryDirectory } from "../system/temporary-directory.js";
import type { Checkout } from "./checkout.js";
import { bareRepoOf } from "./known-repos.js";
import type { MergerFor } from "./merge-file.js";
import { mergeTrees } from "./merge-trees.js";
import { type Move, planMove } from "./move-checkout.js";
import { GITLINK, isAncestor, mergeBases, resolveCommit, ScratchIndex } from "./objects.js";
import { joinRecords } from "./records.js";
import { currentBranch, readRemote } from "./remote.js";
import { remoteRewritten } from "./rewrites.js";
import { detachedHead } from "./submodules.js";
import { fetchUpstream, resolveTip } from "./upstream.js";

/** A checkout as a pull would leave it. */
export interface Incoming {
  /** A copy of the pulled folder; undefined if none of its files would change. */
  readonly copy: AbsolutePath | undefined;
  /** For a bare repo, in place of a copy: the tree that HEAD would have. */
  readonly tree?: string;
  /** The files that both sides have changed. A pull leaves them as they are here. */
  readonly conflicts: readonly Path[];
  /** The submodules that would move. The copy has them as they are now. */
  readonly submodules: readonly Path[];
}

export interface IncomingOptions {
  /** The folder of the checkout to copy; empty for all of it. */
  readonly folder: string;
  readonly into: TemporaryDirectory;
  readonly mergerFor: MergerFor;
}

/** Fetches, and pulls into a copy: the checkout's files and branch stay. Undefined if it has no remote. */
export async function previewPull(
  checkout: Checkout,
  { folder, into, mergerFor }: IncomingOptions,
): Promise<Incoming | undefined> {
  const { git, top } = checkout;
  const move = await fetchMove(checkout, mergerFor);
  if (move === "no remote") return undefined;
  if (move === "up to date") return { copy: undefined, conflicts: [], submodules: [] };
  if (bareRepoOf(top)) {
    const names = [...(move.merge?.conflicts.keys() ?? [])];
    const conflicts = names.map((name) => joinPath(top, name));
    return { copy: undefined, tree: move.merge?.local ?? move.to, conflicts, submodules: [] };
  }

  const scratch = new ScratchIndex(git, move.from);
  try {
    const { trees, changes, uncommittedConflicts } = await planMove(
      checkout,
      scratch.git,
      move,
      mergerFor,
    );
    const isSubmodule = (name: string): boolean => changes.get(name)?.after?.mode === GITLINK;
    const inFolder = (relative: string): string => (folder ? `${folder}/${relative}` : relative);
    const names = [...changes.keys()].filter((name) => name.startsWith(inFolder("")));
    const changed = new Set(names.filter((name) => !isSubmodule(name)));
    const conflicts = [...(move.merge?.conflicts.keys() ?? []), ...uncommittedConflicts.keys()];
    const others = {
      conflicts: conflicts.map((name) => joinPath(top, name)),
      submodules: names.filter(isSubmodule).map((name) => joinPath(top, name)),
    };
    if (changed.size === 0) return { copy: undefined, ...others };

    into.copy(
      folder,
      expand(joinPath(top, folder)),
      (relative) => /(?:^|\/)\.git$/.test(relative) || changed.has(inFolder(relative)),
    );
    scratch.git.run(["read-tree", "--no-sparse-checkout", trees[1]]);
    const input = joinRecords([...changed].filter((name) => changes.get(name)?.after));
    const write = ["checkout-index", "--force", `--prefix=${into.path}/`, "-z", "--stdin"];
    withPrivateUmask(() => scratch.git.run(write, { input }));
    return { copy: into.pathTo(folder), ...others };
  } finally {
    scratch.remove();
  }
}

async function fetchMove(
  checkout: Checkout,
  mergerFor: MergerFor,
): Promise<Move | "no remote" | "up to date"> {
  const { git, top } = checkout;
  const branch = currentBranch(git);
  const remote = readRemote(git, branch);
  if (!remote) return "no remote";
  if (!branch) throw detachedHead(top);
  const upstream = await fetchUpstream(checkout, remote, branch, []);
  const [ours, theirs] = [resolveCommit(git, "HEAD"), resolveTip(checkout, upstream)];
  if (!theirs || ours === theirs) return "up to date";
  if (!ours || isAncestor(git, ours, theirs)) return { from: ours, to: theirs };
  const dropped = upstream.history.dropped(upstream.branch, ours, theirs);
  if (dropped.length > 0) throw remoteRewritten(git, remote, dropped);
  if (isAncestor(git, theirs, ours)) return "up to date";
  const bases = mergeBases(git, ours, theirs);
  const merge = await mergeTrees(checkout, { bases, ours, theirs }, mergerFor);
  return { from: ours, to: merge.shared, merge };
}
