import { loadContent } from "../../engine/blob-store.js";
import type { CheckoutRecord } from "../../engine/checkout-records.js";
import type { Context } from "../../engine/context.js";
import { executePlan } from "../../engine/execute/execute-plan.js";
import { planUnlink } from "../../engine/plan/unlink.js";
import { Wanted } from "../../engine/wanted/wanted.js";
import type { Checkout } from "../../git/checkout.js";
import { holdsItem, recordConflicts } from "../../git/conflicts.js";
import { readAncestry, type Stored } from "../../git/log.js";
import { type Item, isAncestor, resolveCommit } from "../../git/objects.js";
import { uncommittedAmong } from "../../git/status.js";
import { readBases } from "../../ledger/bases.js";
import { lastActionOn } from "../../ledger/former-sources.js";
import { readVersions } from "../../ledger/versions.js";
import { isVerbatim } from "../../model/entry.js";
import type { Base, Finding } from "../../model/finding.js";
import { sourceMode } from "../../model/mode.js";
import { isWithin, joinPath, type Path, relativePath } from "../../model/paths.js";
import { baseRecord, type Change, replacement } from "../../model/plan.js";
import type { Repo } from "../../model/repo.js";
import { shortList } from "../../model/short-list.js";
import { asCopy, isContent, modeOf, sameContent } from "../../model/snapshot.js";
import { hashBytes } from "../../system/hash.js";
import { lstat } from "../../system/read.js";
import { droppedChanges, type Rewritten } from "./checkout-history.js";

// When a checkout loses work that was never pushed, the ledger's base still says that disk and repo
// agreed on it. The older source would then count as an update, and overwrite the only copy.

const MAX_NAMED = 5;
const SAVING_ACTIONS = ["save", "merge"];

/**
 * After the user's reset, a target with dropped, unpushed work becomes a `conflict`, for the user
 * to resolve.
 */
export async function keepResetWork(
  context: Context,
  checkout: Checkout,
  history: Rewritten,
): Promise<void> {
  const { top, filters } = checkout;
  const sources = new Set(
    [...droppedChanges(checkout, history, history.record.pushed)]
      .filter(([name, { after }]) => after && !holdsItem(top, filters, name, after))
      .map(([name]) => joinPath(top, name))
      .filter((source) => lstat(source)),
  );
  const bases = [...readBases(context.ledger)].filter(
    ([, { source, method }]) => method === "copy" && source !== null && sources.has(source),
  );
  await executePlan(context, {
    changes: bases.map(([path, base]) => planForgetBase(path, base)),
    skipped: [],
  });
}

/**
 * After `git stash`, `git reset --hard` or a restore from a backup, HEAD is where it was and a saved
 * edit is gone from its source. Its target becomes a `conflict` too.
 */
export async function keepDiscardedSaves(
  context: Context,
  top: Path,
  findings: readonly Finding[],
  isAtLastSync: boolean,
): Promise<void> {
  const { ledger, repos, reporter } = context;
  const wentBack = findings.flatMap(({ path, state, entry, base, wanted }) => {
    const source = entry?.source;
    if (state !== "outdated" || !base || !source || !isWithin(source, top) || !isContent(wanted))
      return [];
    const isPlain = isVerbatim(entry);
    const isEarlier = readVersions(ledger, path).some(({ hash }) => hash === wanted.hash);
    if (!isEarlier || !SAVING_ACTIONS.includes(lastActionOn(ledger, path) ?? "")) return [];
    const wasCommitted = isPlain
      ? readAncestry(source, repos).some(({ content }) => hashIn(content) === base.hash)
      : !isAtLastSync;
    return wasCommitted ? [] : { path, base, source };
  });
  const byHand = uncommittedAmong(
    wentBack.map(({ source }) => source),
    repos,
  );
  const changes = wentBack.flatMap(({ path, base, source }) =>
    byHand.has(source) ? [] : planForgetBase(path, base),
  );
  if (changes.length === 0) return;
  await executePlan(context, { changes, skipped: [] });
  reporter.warn(
    `the checkout ${top} went backwards: it no longer has what was saved of ${listPaths(changes)}`,
  );
}

/** In a new clone: puts what was saved and never pushed back into the repo, from the ledger. */
export async function restoreUnpushedWork(
  context: Context,
  repo: Repo,
  checkout: Checkout,
  record: CheckoutRecord | undefined,
): Promise<void> {
  const { git, top } = checkout;
  const wanted = await Wanted.read(context);
  if (!resolveCommit(git, "HEAD") || wanted.lost.some((it) => it.repo.name === repo.name)) return;
  // Work that the remote once had and has dropped must not be pushed again without asking.
  const wasRewritten = Boolean(record?.pushed) && !isAncestor(git, record?.pushed ?? "", "HEAD");
  const changes: Change[] = [];
  for (const [path, base] of readBases(context.ledger)) {
    if (base.repo !== repo.name || base.method === "directory") continue;
    if (base.source !== null && !isWithin(base.source, top)) continue;
    const step = planRestore(context, wanted, path, base);
    if (!step) continue;
    changes.push(step.change);
    if (!step.common || !base.source || (step.isLatest && !wasRewritten)) continue;
    const ancestor = step.isLatest ? undefined : step.common;
    recordConflicts(top, new Map([[relativePath(base.source, top), ancestor]]), ["open"]);
  }
  const { changes: done } = await executePlan(context, { changes, skipped: [] });
  if (done.length === 0) return;
  context.reporter.warn(
    `the checkout ${top} went backwards: it lacks work of this host, which was kept (${listPaths(done)}). ` +
      "`dot drift` shows what needs you; a leftover may be a file that was never pushed, which `dot track` takes in again",
  );
}

interface Restoration {
  readonly change: Change;
  /** The last version in git that this host had. */
  readonly common?: Item;
  /** No other host has changed the source since that version. */
  readonly isLatest?: boolean;
}

function planRestore(
  context: Context,
  wanted: Wanted,
  path: Path,
  base: Base,
): Restoration | undefined {
  const { ledger, inspector, repos } = context;
  const entry = wanted.entries.get(path);
  const isPlain = !base.secret && (!entry || isVerbatim(entry));
  // git has only the source of a generated file. If the target is right, it gets its base again.
  if (!isPlain || base.source === null) return entry && { change: planForgetBase(path, base) };
  const source = inspector.snapshot(base.source);
  if (sameContent(source, base)) return undefined;

  const versions = readAncestry(base.source, repos).map(({ item, content }) => ({
    item,
    hash: hashIn(content),
  }));
  if (versions.some(({ hash }) => hash === base.hash)) return undefined;
  const had = new Set(readVersions(ledger, path).map(({ hash }) => hash));
  const common = versions.find(({ hash }) => hash !== undefined && had.has(hash));
  const content = loadContent(ledger, base);
  const isUntouched = "hash" in source && source.hash === versions[0]?.hash;
  if (!entry || !common || !content || !isUntouched) {
    // A link no longer leads to this work, so the target becomes a file that holds it.
    const effects = planUnlink(context, path, base.source, base).map((effect) =>
      content && effect.type === "replace" ? { ...effect, after: asCopy(content) } : effect,
    );
    // With its base, a file that the repo lacks shows as a leftover until the user decides.
    const records = entry ? planForgetBase(path, base).records : [];
    return { change: { path, action: "keep", effects, records } };
  }
  const after = asCopy(content, sourceMode(modeOf(content) ?? 0o600));
  const effects = [replacement(base.source, source, after)];
  const change = { path, action: "keep", effects, records: [] };
  return { change, common: common.item, isLatest: common === versions[0] };
}

function hashIn(content: Stored | undefined): string | undefined {
  try {
    return content && hashBytes(content.bytes);
  } catch {
    // A version that git's filter cannot produce matches nothing.
    return undefined;
  }
}

function planForgetBase(path: Path, base: Base): Change {
  return { path, action: null, effects: [], records: [baseRecord(path, base, null)] };
}

function listPaths(changes: readonly { path: Path }[]): string {
  const paths = changes.map(({ path }) => path);
  return shortList(paths, MAX_NAMED);
}
