import { DotError } from "../model/errors.js";
import { joinPath } from "../model/paths.js";
import { withPrivateUmask } from "../system/default-modes.js";
import type { Checkout } from "./checkout.js";
import type { Git } from "./git.js";
import { respelledBy } from "./name-spellings.js";
import { diffIndex, GITLINK, sameItem, type TreeDiff } from "./objects.js";
import { joinRecords } from "./records.js";
import { typedGit } from "./typed-command.js";
import { filesAt, lookAtName, parentsOf } from "./working-tree.js";

/**
 * Adds to `scratch`, which holds `from`, the working tree's version of each name that is about to
 * change, including ignored files. Returns the result as a tree, or undefined if everything is
 * committed.
 */
export function snapshotLocalWork(
  checkout: Checkout,
  scratch: Git,
  from: string,
  arriving: TreeDiff,
): string | undefined {
  const { top, settings } = checkout;
  const names = namesToLookAt(checkout, arriving);
  const isFile = (name: string): boolean => lookAtName(top, name)?.isDirectory() === false;
  const present = new Set(names.filter(isFile));
  const tracked = names.filter((name) => arriving.get(name)?.before);
  const sparse = settings.isOn("core.sparsecheckout");
  const absent = sparse ? [] : tracked.filter((name) => !present.has(name));

  const update = (flags: readonly string[], list: readonly string[]): void => {
    if (list.length === 0) return;
    const input = joinRecords(list);
    withPrivateUmask(() => scratch.run(["update-index", ...flags, "-z", "--stdin"], { input }));
  };
  // With either of these marks git would not look at the file.
  for (const mark of ["--no-assume-unchanged", "--no-skip-worktree"]) {
    update(
      [mark],
      tracked.filter((name) => present.has(name)),
    );
  }
  update(["--force-remove"], absent);
  update(["--add", "--replace"], [...present]);

  const work = diffIndex(scratch, from);
  refuseToLoseStaged(checkout, from, arriving, work);
  return work.size > 0 ? scratch.run(["write-tree"]) : undefined;
}

/** The arriving names, and any file that stands in the way of a new one. */
function namesToLookAt({ top }: Checkout, arriving: TreeDiff): string[] {
  // Where case is ignored, the new spelling of a name finds the file of the old one.
  const respelled = new Set(respelledBy(top, arriving).map(({ to }) => to));
  const names = [...arriving].flatMap(([name, { before, after }]) => {
    if (before?.mode === GITLINK) return [];
    if (respelled.has(joinPath(top, name))) return [];
    const below = after?.mode === GITLINK ? [] : filesAt(top, name);
    return [...(before ? [] : parentsOf(name)), name, ...below];
  });
  return [...new Set(names)];
}

/** Throws if a version exists only in the index and would be replaced. */
export function refuseToLoseStaged(
  { git, top }: Checkout,
  from: string,
  arriving: TreeDiff,
  work: TreeDiff,
): void {
  const atRisk = [...diffIndex(git, from)].filter(
    ([name, { after }]) =>
      after &&
      after.mode !== GITLINK &&
      arriving.has(name) &&
      ![arriving, work].some((other) => sameItem(after, other.get(name)?.after)),
  );
  if (atRisk.length === 0) return;
  throw new DotError(
    "pull",
    `the remote changed ${atRisk.map(([name]) => name).join(", ")}, of which ${top} has a staged version`,
    `commit or unstage that (see \`${typedGit(top)} status\`), then run \`dot sync\``,
  );
}
