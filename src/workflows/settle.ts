import { applyRecord, closeOperation, type Operation } from "../ledger/journal.js";
import type { Db } from "../ledger/open.js";
import { writeStamps } from "../ledger/stamps.js";
import { recordVersion } from "../ledger/versions.js";
import type { Change } from "../model/plan.js";
import { isContent } from "../model/snapshot.js";
import type { Session } from "./session.js";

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
  operation: Operation,
  changes: readonly Change[],
  failed: ReadonlySet<number>,
): Promise<boolean> {
  const { inspector } = session;
  const done = changes.filter((_, position) => !failed.has(position));
  const stands = session.write((db) => {
    for (const change of done) record(db, operation, change);
    writeStamps(db, inspector.fresh.values());
    return closeOperation(db, operation, failed);
  });
  inspector.fresh.clear();
  inspector.forgetLocations();
  const touchesHost = done.some(({ records }) =>
    records.some(({ table }) => table === "repos" || table === "settings"),
  );
  if (touchesHost) (await import("../ledger/spare.js")).writeSpare(session.db);
  return stands;
}

function record(db: Db, { id, command }: Operation, change: Change): void {
  const { path, versions, secret = false } = change;
  for (const item of change.records) applyRecord(db, item);
  if (!versions) return;
  const { before, after } = versions;
  if (isContent(before)) {
    recordVersion(db, { path, snapshot: before, event: "found", secret, operation: null });
  }
  const event = EVENTS[command] ?? command;
  recordVersion(db, { path, snapshot: after, event, secret, operation: id });
}
