import { hashOf } from "../../disk/hash.js";
import { lstat } from "../../disk/read.js";
import type { Checkout } from "../../git/checkout.js";
import { holdsItem, recordConflicts } from "../../git/conflicts.js";
import { ancestryOf, type Stored } from "../../git/log.js";
import { commitOf, type Item, isAncestor } from "../../git/objects.js";
import { uncommittedAmong } from "../../git/status.js";
import { readBases } from "../../ledger/entries.js";
import { lastActionOn } from "../../ledger/former-sources.js";
import { readVersions } from "../../ledger/versions.js";
import type { Base, Finding } from "../../model/finding.js";
import { sourceMode } from "../../model/mode.js";
import { isWithin, joinPath, type Path, relativePath } from "../../model/paths.js";
import { baseRecord, type Change } from "../../model/plan.js";
import type { Repo } from "../../model/repo.js";
import { copyOf, isContent, modeOf, sameContent } from "../../model/snapshot.js";
import { operate } from "../operate/operate.js";
import { releasing } from "../operate/release.js";
import type { CheckoutRecord } from "../session/checkout-records.js";
import { recall } from "../session/contents.js";
import type { Session } from "../session/session.js";
import { Wanted } from "../session/wanted.js";
import { droppedChanges, type Rewritten } from "./checkout-history.js";

// When a checkout loses work that was never pushed, the ledger's base still says that disk and repo
// agreed on it. The older source would then count as news, and overwrite the only copy.

const MAX_NAMED = 5;
const SAVING_ACTIONS = ["save", "merge"];

/**
 * After a reset by hand: a target with dropped, unpushed work becomes a `conflict`, for the user to
 * settle.
 */
export async function keepResetWork(
  session: Session,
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
  const bases = [...readBases(session.db)].filter(
    ([, { source, method }]) => method === "copy" && source !== null && sources.has(source),
  );
  await operate(session, {
    changes: bases.map(([path, base]) => forgetting(path, base)),
    skipped: [],
  });
}

/**
 * After `git stash`, `git reset --hard` or a restore from a backup, HEAD is where it was and a saved
 * edit is gone from its source. Its target becomes a `conflict` too.
 */
export async function keepDiscardedSaves(
  session: Session,
  top: Path,
  findings: readonly Finding[],
  isAtLastSync: boolean,
): Promise<void> {
  const { db, repos, reporter } = session;
  const wentBack = findings.flatMap(({ path, state, entry, base, wanted }) => {
    const source = entry?.source;
    if (state !== "outdated" || !base || !source || !isWithin(source, top) || !isContent(wanted))
      return [];
    const isPlain = entry.origin.type === "file" && !entry.volatile?.length;
    const isEarlier = readVersions(db, path).some(({ hash }) => hash === wanted.hash);
    if (!isEarlier || !SAVING_ACTIONS.includes(lastActionOn(db, path) ?? "")) return [];
    const wasCommitted = isPlain
      ? ancestryOf(source, repos).some(({ content }) => hashIn(content) === base.hash)
      : !isAtLastSync;
    return wasCommitted ? [] : { path, base, source };
  });
  const byHand = uncommittedAmong(
    wentBack.map(({ source }) => source),
    repos,
  );
  const changes = wentBack.flatMap(({ path, base, source }) =>
    byHand.has(source) ? [] : forgetting(path, base),
  );
  if (changes.length === 0) return;
  await operate(session, { changes, skipped: [] });
  reporter.warn(
    `the checkout ${top} went backwards: it no longer has what was saved of ${named(changes)}`,
  );
}

/** In a new clone: puts what was saved and never pushed back into the repo, from the ledger. */
export async function restoreUnpushedWork(
  session: Session,
  repo: Repo,
  checkout: Checkout,
  record: CheckoutRecord | undefined,
): Promise<void> {
  const { git, top } = checkout;
  const wanted = await Wanted.read(session);
  if (!commitOf(git, "HEAD") || wanted.lost.some((it) => it.repo.name === repo.name)) return;
  // What the remote once had and has dropped must not go out again unasked.
  const wasRewritten = Boolean(record?.pushed) && !isAncestor(git, record?.pushed ?? "", "HEAD");
  const changes: Change[] = [];
  for (const [path, base] of readBases(session.db)) {
    if (base.repo !== repo.name || base.method === "directory") continue;
    if (base.source !== null && !isWithin(base.source, top)) continue;
    const step = stepFor(session, wanted, path, base);
    if (!step) continue;
    changes.push(step.change);
    if (!step.common || !base.source || (step.isLatest && !wasRewritten)) continue;
    const ancestor = step.isLatest ? undefined : step.common;
    recordConflicts(top, new Map([[relativePath(base.source, top), ancestor]]), ["open"]);
  }
  const { changes: done } = await operate(session, { changes, skipped: [] });
  if (done.length === 0) return;
  session.reporter.warn(
    `the checkout ${top} went backwards: it lacks work of this host, which was kept (${named(done)}). ` +
      "`dot drift` shows what needs you; a leftover may be a file that was never pushed, which `dot track` takes in again",
  );
}

interface Step {
  readonly change: Change;
  /** The last version in git that this host had. */
  readonly common?: Item;
  /** No other host has changed the source since that version. */
  readonly isLatest?: boolean;
}

function stepFor(session: Session, wanted: Wanted, path: Path, base: Base): Step | undefined {
  const { db, inspector, repos } = session;
  const entry = wanted.entries.get(path);
  const isPlain =
    !base.secret && (!entry || (entry.origin.type === "file" && !entry.volatile?.length));
  // git has only the source of a generated file. If the target is right, it gets its base again.
  if (!isPlain || base.source === null) return entry && { change: forgetting(path, base) };
  const source = inspector.look(base.source);
  if (sameContent(source, base)) return undefined;

  const versions = ancestryOf(base.source, repos).map(({ item, content }) => ({
    item,
    hash: hashIn(content),
  }));
  if (versions.some(({ hash }) => hash === base.hash)) return undefined;
  const had = new Set(readVersions(db, path).map(({ hash }) => hash));
  const common = versions.find(({ hash }) => hash !== undefined && had.has(hash));
  const content = recall(db, base);
  const isUntouched = "hash" in source && source.hash === versions[0]?.hash;
  if (!entry || !common || !content || !isUntouched) {
    // A link no longer leads to this work, so the target becomes a file that holds it.
    const effects = releasing(session, path, base.source, base).map((effect) =>
      content && "after" in effect ? { ...effect, after: copyOf(content) } : effect,
    );
    // With its base, a file that the repo lacks shows as a leftover until the user decides.
    const records = entry ? forgetting(path, base).records : [];
    return { change: { path, action: "keep", effects, records } };
  }
  const after = copyOf(content, sourceMode(modeOf(content) ?? 0o600));
  const effects = [{ path: base.source, before: source, after }];
  const change = { path, action: "keep", effects, records: [] };
  return { change, common: common.item, isLatest: common === versions[0] };
}

function hashIn(content: Stored | undefined): string | undefined {
  try {
    return content && hashOf(content.bytes);
  } catch {
    // A version that its filter cannot give matches nothing.
    return undefined;
  }
}

function forgetting(path: Path, base: Base): Change {
  return { path, action: null, effects: [], records: [baseRecord(path, base, null)] };
}

function named(changes: readonly { path: Path }[]): string {
  const paths = changes.slice(0, MAX_NAMED).map(({ path }) => path);
  return (
    paths.join(", ") + (changes.length > MAX_NAMED ? ` and ${changes.length - MAX_NAMED} more` : "")
  );
}
