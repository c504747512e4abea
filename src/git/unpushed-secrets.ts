import { joinPath, type Path } from "../model/paths.js";
import { isAgeFile } from "../secrets/age-format.js";
import type { Checkout } from "./checkout.js";
import { commitTree } from "./commit.js";
import { attributeValues } from "./filters.js";
import { withCheckoutLock } from "./journal.js";
import {
  amendTree,
  diffTrees,
  type Item,
  isFile,
  listTree,
  readObjects,
  resolveCommit,
  ScratchIndex,
  setIndexItems,
} from "./objects.js";
import { filterBySignature } from "./stored-forms.js";

// A host commits before it pulls, and so before it learns that another host has put a file under
// encryption. Pushing those commits would publish the file in clear, if only in the history.

/**
 * If an unpushed commit holds such a file, replaces all that are unpushed by one without it. The
 * working tree keeps the file, to be committed anew. Returns the files that were taken out.
 */
export async function rewriteUnpushedSecrets(
  checkout: Checkout,
  tip: string,
  isEncrypted: (source: Path) => boolean,
  host: string,
): Promise<Path[]> {
  const { git, top } = checkout;
  const head = resolveCommit(git, "HEAD");
  if (!head || head === tip) return [];
  const commits = git.lines(["rev-list", "--no-merges", head, `^${tip}`, "--"]);
  const exposed = new Set(commits.flatMap((commit) => clearTextIn(checkout, commit, isEncrypted)));
  if (exposed.size === 0) return [];

  const theirs = listTree(git, tip);
  const items = new Map([...exposed].map((name) => [name, theirs.get(name)]));
  const tree = amendTree(git, head, items);
  const subjects = git.run([
    "rev-list",
    "--reverse",
    "--no-walk=unsorted",
    "--no-commit-header",
    "--format=%s",
    ...commits,
    "--",
  ]);
  const message = `${host}: update, without files that are now encrypted\n\n${subjects}`;
  const isEmpty = diffTrees(git, tip, tree).size === 0;
  const commit = isEmpty ? tip : await commitTree(checkout, tree, [tip], message, host);
  await withCheckoutLock(checkout, async () => {
    setIndexItems(git, items, tip);
    git.run(["update-ref", "-m", "dot: take back clear text", "HEAD", commit, head]);
  });
  return [...exposed].map((name) => joinPath(top, name));
}

/** Whether the user has pulled by hand on top of commits that are still unpushed. */
export function hasUnpushedMerge({ git }: Checkout, tip: string): boolean {
  return git.run(["rev-list", "--merges", "--max-count=1", "HEAD", `^${tip}`, "--"]) !== "";
}

function clearTextIn(
  checkout: Checkout,
  commit: string,
  isEncrypted: (source: Path) => boolean,
): string[] {
  const { git, top, filters } = checkout;
  const parent = resolveCommit(git, `${commit}^`);
  const changed = parent
    ? [...diffTrees(git, parent, commit)].map(([name, { after }]) => [name, after] as const)
    : [...listTree(git, commit)];
  const files = new Map(
    changed.flatMap(([name, item]): [string, Item][] => (isFile(item) ? [[name, item]] : [])),
  );
  // LFS does not encrypt its files.
  const filtered = [...filters.among([...files.keys()])].flatMap(([name, filter]) =>
    filter === "lfs" ? [] : name,
  );
  const encrypted = [...files.keys()].filter((name) => isEncrypted(joinPath(top, name)));
  const unfiltered = filtered.length > 0 ? withoutFilterIn(checkout, commit, filtered) : [];
  const suspects = [...unfiltered, ...encrypted];
  const blobs = readObjects(
    git,
    suspects.map((name) => files.get(name)?.object ?? ""),
  );
  return suspects.filter((_, at) => {
    const blob = blobs[at];
    return blob && !isAgeFile(blob) && !filterBySignature(blob);
  });
}

/** Of names that have a filter now, those that had none by the rules of an earlier commit. */
function withoutFilterIn({ git }: Checkout, commit: string, names: readonly string[]): string[] {
  const scratch = new ScratchIndex(git, undefined);
  try {
    scratch.git.run(["read-tree", commit]);
    const had = attributeValues(scratch.git, "filter", names, ["--cached"]);
    return names.filter((name) => !had.has(name));
  } finally {
    scratch.remove();
  }
}
