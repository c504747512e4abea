import type { Executor } from "../../disk/executor.js";
import { applyRecord, closeOperation, type Operation } from "../../ledger/journal.js";
import { writeMounts } from "../../ledger/mounts.js";
import type { Db } from "../../ledger/open.js";
import { writeStamps } from "../../ledger/stamps.js";
import { recordVersion, type Sighting } from "../../ledger/versions.js";
import type { Path } from "../../model/paths.js";
import type { Change, LedgerRecord } from "../../model/plan.js";
import {
  ABSENT,
  isContent,
  type Snapshot,
  sameContent,
  sameSnapshot,
} from "../../model/snapshot.js";
import { recall } from "../session/contents.js";
import type { Session } from "../session/session.js";
import { mountChanges } from "../survey/mounts.js";

/** How a command's name reads in a file's history. */
const EVENTS: Readonly<Record<string, string>> = {
  track: "tracked",
  apply: "applied",
  init: "applied",
  sync: "synced",
  save: "saved",
  restore: "restored",
  merge: "merged",
  edit: "edited",
  undo: "undone",
  clean: "cleaned",
  mv: "moved",
  untrack: "untracked",
};

/** Records the changes that happened and closes the operation. Returns false if none did. */
export async function settle(
  session: Session,
  executor: Executor,
  operation: Operation,
  changes: readonly Change[],
  failed: ReadonlySet<number>,
): Promise<boolean> {
  const { inspector } = session;
  executor.flush();
  const done = changes.filter((_, position) => !failed.has(position));
  const failures = changes.filter((_, position) => failed.has(position));
  const strays = straysOf(executor, failures);
  const touchesHost = done.some(({ records }) =>
    records.some(({ table }) => table === "repos" || table === "settings"),
  );
  const spare = touchesHost ? await import("../../ledger/spare.js") : undefined;
  inspector.forgetLocations();
  const mounts = mountChanges(session, done.flatMap(deployedBy));
  const stands = session.write((db) => {
    writeMounts(db, mounts);
    for (const stray of strays) recordVersion(db, stray);
    for (const change of done) record(db, operation, change);
    writeStamps(db, inspector.fresh.values());
    // While the operation is still open, so that a crash cannot leave the copy behind the ledger.
    spare?.writeSpare(db);
    return closeOperation(db, operation, failed);
  });
  inspector.fresh.clear();
  inspector.forgetLocations();
  return stands;
}

function deployedBy({ records }: Change): Path[] {
  return records.flatMap((it) => (it.table === "entries" && it.after ? it.key : []));
}

/**
 * A change that failed leaves the journal. What it found and is not there now, say because the
 * file was edited after a crash, may exist nowhere else, and so becomes a version.
 */
function straysOf({ evidence }: Executor, failures: readonly Change[]): Sighting[] {
  const isInPlace = (path: Path, snapshot: Snapshot): boolean => {
    try {
      return sameContent(evidence.find(path) ?? ABSENT, snapshot);
    } catch {
      return false;
    }
  };
  return failures.flatMap(({ effects, secret = false }) =>
    effects.flatMap((effect) =>
      "before" in effect && isContent(effect.before) && !isInPlace(effect.path, effect.before)
        ? { path: effect.path, snapshot: effect.before, event: "found", secret, operation: null }
        : [],
    ),
  );
}

function record(db: Db, { id, command }: Operation, change: Change): void {
  const { path, versions, secret = false } = change;
  const event = EVENTS[command] ?? command;
  for (const item of change.records) {
    applyRecord(db, item);
    const follower = followerIn(db, item, path);
    if (follower) recordVersion(db, { ...follower, event, operation: id });
  }
  if (!versions) return;
  const { before, after } = versions;
  if (isContent(before) && !sameSnapshot(before, after)) {
    recordVersion(db, { path, snapshot: before, event: "found", secret, operation: null });
  }
  recordVersion(db, { path, snapshot: after, event, secret, operation: id });
}

/** Another file that got new content with this one, as a fragment does when its `concat` is saved. */
function followerIn(
  db: Db,
  item: LedgerRecord,
  leader: Path,
): Omit<Sighting, "event" | "operation"> | undefined {
  if (item.table !== "entries" || item.key === leader) return undefined;
  const { key: path, before, after } = item;
  if (!before || !after || sameContent(before, after)) return undefined;
  const snapshot = recall(db, after);
  return snapshot && { path, snapshot, secret: after.secret };
}
