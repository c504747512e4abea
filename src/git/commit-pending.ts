import type { Problem } from "../model/errors.js";
import { isWithin, joinPath, type Path } from "../model/paths.js";
import { withPrivateUmask } from "../system/default-modes.js";
import { commitFiles } from "./commit.js";
import {
  type ConflictRecord,
  isStashed,
  isStillOpen,
  readRecords,
  removeRecord,
} from "./conflicts.js";
import { refusedByFilters } from "./filter-guard.js";
import { bareRepoOf } from "./known-repos.js";
import { type MergerFor, mergeItems } from "./merge-file.js";
import { clashProblem } from "./name-spellings.js";
import type { ManagedCheckout } from "./nested-checkouts.js";
import {
  diffIndex,
  GITLINK,
  type Item,
  isFile,
  listTree,
  resolveCommit,
  type TreeDiff,
} from "./objects.js";
import { pendingIn } from "./pending.js";
import { joinRecords } from "./records.js";
import { filesAt, lookAtName, readName } from "./working-tree.js";

/** What the repo, rather than git, decides about a commit. */
export interface CommitPolicy {
  readonly host: string;
  readonly dryRun: boolean;
  /** If false, the files are reviewed and stay uncommitted. */
  readonly commits: boolean;
  readonly message: string | undefined;
  readonly mergerFor: MergerFor;
  /** Whether dot managed a file that is now gone from the repo. */
  wasManaged(path: Path): boolean;
  /** Returns those of the names that may be committed. It throws to stop the whole repo. */
  review(checkout: ManagedCheckout, names: readonly string[]): Promise<string[]>;
  trailers(checkout: ManagedCheckout, changes: TreeDiff): string[];
  /** Called for each file that is left out, with the reason. An ignored file has no reason. */
  leaveOut(path: Path, problem?: Problem): void;
}

/** The names that are due for a commit: changed, managed, not in conflict, and fit to be stored. */
export async function namesToCommit(
  checkout: ManagedCheckout,
  movedSubmodules: readonly string[],
  policy: CommitPolicy,
): Promise<string[]> {
  const { git, top, filters, managed } = checkout;
  const pathOf = (name: string): Path => joinPath(top, name);
  const index = policy.dryRun ? checkout.index : withoutStatMarks(checkout);
  const pending = pendingIn(git, index, managed, (name) => policy.wasManaged(pathOf(name)));
  for (const name of pending.ignored) policy.leaveOut(pathOf(name));
  for (const names of pending.clashing)
    policy.leaveOut(pathOf(names[0] ?? ""), clashProblem(names));

  const open = readRecords(top, "open").filter((record) => {
    const isOpen = isStillOpen(git, filters, record);
    if (!isOpen && !policy.dryRun && !isStashed(git, record))
      removeRecord(top, record.name, "open");
    return isOpen;
  });
  const settled = readRecords(top, "due").flatMap(({ name }) =>
    index.gitlinks.has(name)
      ? name
      : [...filesAt(top, name), ...[...index.files.keys()].filter((it) => isWithin(it, name))],
  );
  // If a file is merged by its structure, everything but the conflicting part can be committed.
  const isHeld = (name: string): boolean =>
    open.some((it) => isWithin(name, it.name)) && !policy.mergerFor(pathOf(name));
  const names = [...new Set([...movedSubmodules, ...pending.names, ...settled])].filter(
    (name) => !isHeld(name),
  );
  const refused = refusedByFilters(checkout, names);
  for (const [name, problem] of refused) policy.leaveOut(pathOf(name), problem);
  const untracked = untrackedNames(checkout);
  const due = names.filter((name) => !refused.has(name) && !untracked.has(name));
  return [...(await policy.review(checkout, due)), ...untracked];
}

/** The files that have left the index of a bare repo, and stay in its work tree. */
function untrackedNames({ git, top }: ManagedCheckout): Set<string> {
  const head = bareRepoOf(top) && resolveCommit(git, "HEAD");
  const removed = [...(head ? diffIndex(git, head) : [])].filter(
    ([name, { before, after }]) => !after && before?.mode !== GITLINK && lookAtName(top, name),
  );
  return new Set(removed.map(([name]) => name));
}

/** Commits the names, and returns those that had changed. The caller holds the lock. */
export async function commitPending(
  checkout: ManagedCheckout,
  names: readonly string[],
  policy: CommitPolicy,
): Promise<string[]> {
  const { top } = checkout;
  const open = new Map(readRecords(top, "open").map((record) => [record.name, record]));
  const untracked = untrackedNames(checkout);
  const items = new Map<string, Item | undefined>([...untracked].map((name) => [name, undefined]));
  for (const record of names.flatMap((name) => open.get(name) ?? [])) {
    const item = await withoutClashes(checkout, record, policy.mergerFor);
    if (item) items.set(record.name, item);
  }
  const request = {
    names: names.filter((name) => !open.has(name) && !untracked.has(name)),
    items,
    host: policy.host,
    message: policy.message,
    trailers: (changes: TreeDiff) => policy.trailers(checkout, changes),
  };
  const committed = names.length > 0 ? await commitFiles(checkout, request) : [];
  for (const { name } of readRecords(top, "due")) {
    if (!open.has(name)) removeRecord(top, name, "due");
  }
  return committed;
}

async function withoutClashes(
  checkout: ManagedCheckout,
  { name, base }: ConflictRecord,
  mergerFor: MergerFor,
): Promise<Item | undefined> {
  const [theirs, bytes] = [
    listTree(checkout.git, "HEAD", [name]).get(name),
    readName(checkout.top, name),
  ];
  if (!isFile(theirs) || !bytes) return undefined;
  const ours = {
    mode: theirs.mode,
    object: withPrivateUmask(() => checkout.filters.store(name, bytes)),
  };
  const result = await mergeItems(
    checkout,
    name,
    { base: base ?? undefined, ours, theirs },
    mergerFor,
  );
  return result.type === "clean" ? result.merged : result.theirs;
}

/** Under `core.ignoreStat`, git marks every file as unchanged, and would never see an edit. */
function withoutStatMarks({ git, index, settings }: ManagedCheckout): ManagedCheckout["index"] {
  if (index.assumed.size === 0 || !settings.isOn("core.ignorestat")) return index;
  const input = joinRecords([...index.assumed]);
  git.run(["update-index", "--no-assume-unchanged", "-z", "--stdin"], { input });
  return { ...index, assumed: new Set() };
}
