import { applyRecord, closeOperation, type Operation } from "../../ledger/journal.js";
import type { Ledger } from "../../ledger/ledger.js";
import { writeMounts } from "../../ledger/mounts.js";
import { writeStatEntries } from "../../ledger/stat-cache.js";
import { type NewVersion, recordVersion } from "../../ledger/versions.js";
import type { Path } from "../../model/paths.js";
import { type Change, indexRecordsIn, type LedgerRecord } from "../../model/plan.js";
import {
  ABSENT,
  isContent,
  type Snapshot,
  sameContent,
  sameSnapshot,
} from "../../model/snapshot.js";
import type { Executor } from "../../system/executor/executor.js";
import { freeMemoryBetweenSteps } from "../../system/memory.js";
import { loadContent } from "../blob-store.js";
import type { Context } from "../context.js";
import { mountChanges } from "../status/mounts.js";

/** The event that a file's history shows for each command. */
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
export async function commitOperation(
  context: Context,
  executor: Executor,
  operation: Operation,
  changes: readonly Change[],
  failed: ReadonlySet<number>,
): Promise<boolean> {
  const { inspector } = context;
  executor.flush();
  const done = changes.filter((_, position) => !failed.has(position));
  const failures = changes.filter((_, position) => failed.has(position));
  const staging = indexRecordsIn(done);
  if (staging.length > 0) (await import("../bare/index-records.js")).writeIndexes(context, staging);
  const overwritten = overwrittenVersions(executor, failures);
  const touchesHost = done.some(({ records }) =>
    records.some(({ table }) => table === "repos" || table === "settings"),
  );
  const backup = touchesHost ? await import("../../ledger/host-backup.js") : undefined;
  inspector.forgetLocations();
  const mounts = mountChanges(context, done.flatMap(deployedBy));
  freeMemoryBetweenSteps();
  const isKept = context.write((ledger) => {
    writeMounts(ledger, mounts);
    for (const version of overwritten) recordVersion(ledger, version);
    done.forEach((change, index) => {
      record(ledger, operation, change);
      context.reporter.progress("recording", index + 1, done.length);
    });
    writeStatEntries(ledger, inspector.newStatEntries.values());
    // The host backup is written while the operation is open, so that a crash cannot leave it older
    // than the ledger.
    backup?.writeHostBackup(ledger);
    return closeOperation(ledger, operation, failed);
  });
  inspector.newStatEntries.clear();
  inspector.forgetLocations();
  freeMemoryBetweenSteps();
  return isKept;
}

function deployedBy({ records }: Change): Path[] {
  return records.flatMap((it) => (it.table === "entries" && it.after ? it.key : []));
}

/**
 * A failed change is removed from the journal. The content that it found may exist nowhere else,
 * for example if the file was edited after a crash, so that content is kept as a version.
 */
function overwrittenVersions({ progress }: Executor, failures: readonly Change[]): NewVersion[] {
  const isInPlace = (path: Path, snapshot: Snapshot): boolean => {
    try {
      return sameContent(progress.find(path) ?? ABSENT, snapshot);
    } catch {
      return false;
    }
  };
  return failures.flatMap(({ effects, secret = false }) =>
    effects.flatMap((effect) =>
      effect.type === "replace" &&
      isContent(effect.before) &&
      !isInPlace(effect.path, effect.before)
        ? { path: effect.path, snapshot: effect.before, event: "found", secret, operation: null }
        : [],
    ),
  );
}

function record(ledger: Ledger, { id, command }: Operation, change: Change): void {
  const { path, versions, secret = false } = change;
  const event = EVENTS[command] ?? command;
  for (const item of change.records) {
    applyRecord(ledger, item);
    const related = relatedVersion(ledger, item, path);
    if (related) recordVersion(ledger, { ...related, event, operation: id });
  }
  if (!versions) return;
  const { before, after } = versions;
  if (isContent(before) && !sameSnapshot(before, after)) {
    recordVersion(ledger, { path, snapshot: before, event: "found", secret, operation: null });
  }
  recordVersion(ledger, { path, snapshot: after, event, secret, operation: id });
}

/**
 * The version of a second file that the same change rewrote, such as a fragment of a saved
 * `concat`.
 */
function relatedVersion(
  ledger: Ledger,
  item: LedgerRecord,
  changePath: Path,
): Omit<NewVersion, "event" | "operation"> | undefined {
  if (item.table !== "entries" || item.key === changePath) return undefined;
  const { key: path, before, after } = item;
  if (!before || !after || sameContent(before, after)) return undefined;
  const snapshot = loadContent(ledger, after);
  return snapshot && { path, snapshot, secret: after.secret };
}
