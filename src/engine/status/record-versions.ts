import { markNewerVersion, writeBase, writeDirectory } from "../../ledger/bases.js";
import { ledgerProblem } from "../../ledger/errors.js";
import { lastOperationId } from "../../ledger/journal.js";
import { isInMemory, type Ledger } from "../../ledger/ledger.js";
import { writeMounts } from "../../ledger/mounts.js";
import { writeStatEntries } from "../../ledger/stat-cache.js";
import { isNewVersion, latestVersion, moveVersions, recordVersion } from "../../ledger/versions.js";
import { toProblem } from "../../model/errors.js";
import { type Base, buildBase, type Finding, isEncrypted } from "../../model/finding.js";
import { samePart } from "../../model/part.js";
import type { Path } from "../../model/paths.js";
import { isContent, modeOf, type Snapshot, sameContent } from "../../model/snapshot.js";
import { BlobStore } from "../blob-store.js";
import type { Context } from "../context.js";
import { saveNewIdentity } from "../secrets/save-identity.js";
import { secretSearch } from "../secrets/search.js";
import { mountChanges } from "./mounts.js";

/** What the ledger has to record for one finding. */
interface PendingRecord {
  readonly finding: Finding;
  /** The new base; null if the base is to be forgotten. */
  readonly base?: Base | null;
}

/**
 * Records new versions, and updates bases. `mark` is the last operation before the status was read:
 * if another dot has changed files since, the bases are left to the next status.
 */
export async function recordVersions(
  context: Context,
  findings: readonly Finding[],
  mark: number | undefined,
): Promise<void> {
  const { ledger, inspector, reporter } = context;
  if (context.dryRun || isInMemory(ledger)) return;
  const blobStore = new BlobStore(ledger, inspector);
  const pending: PendingRecord[] = [];
  for (const finding of findings) {
    const item = pendingRecordFor(ledger, finding);
    if (!item) continue;
    try {
      if (isEncrypted(finding)) await blobStore.prepareSecret(finding.actual);
      pending.push(item);
    } catch (error) {
      reporter.warn(toProblem(error, finding.path).message);
    }
  }
  const inPlace = findings.flatMap(({ state, entry, path }) =>
    state === "ok" && entry ? path : [],
  );
  const mounts = mountChanges(context, inPlace);
  if (pending.length === 0 && inspector.newStatEntries.size === 0 && mounts.size === 0) return;
  if (pending.some(({ finding }) => isEncrypted(finding))) await saveNewIdentity(reporter);
  const search = pending.length > 0 ? await secretSearch(ledger) : undefined;
  const keep = ({ path, actual }: Finding): Snapshot =>
    blobStore.put(actual, (bytes) => search?.holdsSecret(path, bytes) ?? true);
  try {
    context.write(() => {
      const isCurrent = mark !== undefined && mark === lastOperationId(ledger);
      pending.forEach((item, index) => {
        record(ledger, keep, item, isCurrent);
        reporter.progress("recording", index + 1, pending.length);
      });
      writeMounts(ledger, mounts);
      writeStatEntries(ledger, inspector.newStatEntries.values());
    });
    inspector.newStatEntries.clear();
  } catch (error) {
    // Read-only commands must work on a full disk too.
    const problem = ledgerProblem(error);
    if (!problem || problem.code === "ledger-damaged") throw error;
    reporter.warn(`nothing was recorded: ${problem.message}`);
  }
}

/** Whether disk, repo and base all agree already. */
export function isUnchanged({
  state,
  entry,
  base,
  actual,
  wanted,
  formerSpelling,
}: Finding): boolean {
  if (formerSpelling || state !== "ok" || !entry || !base || !isContent(actual)) return false;
  return sameContent(actual, wanted) && isSameBase(base, buildBase(entry, actual));
}

function pendingRecordFor(ledger: Ledger, finding: Finding): PendingRecord | undefined {
  const { path, state, entry, base, actual, wanted } = finding;
  if (finding.problem || state === "new" || isUnchanged(finding)) return undefined;
  if (finding.formerSpelling && state !== "ok") return { finding };
  if (!entry && !base) {
    return state === "ok" && finding.directory?.mode !== modeOf(actual) ? { finding } : undefined;
  }
  if (keepsCreatedContent(finding)) return undefined;
  if (state === "ok" && !entry) return { finding, base: null };
  if (state === "ok" && entry && isContent(actual) && sameContent(actual, wanted)) {
    return { finding, base: buildBase(entry, actual) };
  }
  // The base of a part can differ from its actual side in keys that are not compared.
  const isUnedited = finding.partial && (state === "outdated" || (state === "leftover" && entry));
  if (isUnedited && !base?.hasNewerVersion) return undefined;
  const isAsRecorded = base && sameContent(actual, base) && modeOf(actual) === base.mode;
  if (isAsRecorded && !base.hasNewerVersion) return undefined;
  const needsMark = base && !base.hasNewerVersion;
  return needsMark || isNewVersion(latestVersion(ledger, path), actual) ? { finding } : undefined;
}

/** A `create_only` file is `ok` whatever its source becomes, but it has never held that content. */
function keepsCreatedContent({ state, entry, base, actual }: Finding): boolean {
  if (state !== "ok" || entry?.part?.type !== "create-only" || !base || !isContent(actual))
    return false;
  const { hash, size } = base;
  return isSameBase(base, { ...buildBase(entry, actual), hash, size });
}

function record(
  ledger: Ledger,
  keep: (finding: Finding) => Snapshot,
  { finding, base }: PendingRecord,
  isCurrent: boolean,
): void {
  const { path, actual, directory } = finding;
  if (!finding.entry && !finding.base) {
    if (isCurrent)
      writeDirectory(ledger, path, { made: directory?.made ?? false, mode: modeOf(actual) });
    return;
  }
  if (!isCurrent && (!isContent(actual) || finding.formerSpelling)) return;
  if (finding.formerSpelling) moveFromFormerSpelling(ledger, finding, finding.formerSpelling.path);
  if (isNewVersion(latestVersion(ledger, path), actual)) {
    let snapshot: Snapshot;
    try {
      snapshot = keep(finding);
    } catch (error) {
      // The file changed again, or was deleted, since it was read. The next status records it.
      if (ledgerProblem(error)) throw error;
      return;
    }
    const event = eventName(finding);
    recordVersion(ledger, { path, snapshot, event, secret: isEncrypted(finding), operation: null });
  }
  if (base !== undefined && isCurrent) writeBase(ledger, path, base);
  else markNewerVersion(ledger, path);
}

/** Gives a file the base and the history that it had under its former spelling. */
function moveFromFormerSpelling(
  ledger: Ledger,
  { path, state, base }: Finding,
  former: Path,
): void {
  moveVersions(ledger, former, path);
  writeBase(ledger, path, base ?? null);
  if (state === "ok") writeBase(ledger, former, null);
}

function eventName({ state, base, actual }: Finding): string {
  if (!isContent(actual)) return "deleted";
  if (!base) return "found";
  return state === "ok" && !sameContent(actual, base) ? "updated" : "edited";
}

function isSameBase(a: Base, b: Base): boolean {
  return (
    sameContent(a, b) &&
    a.mode === b.mode &&
    a.repo === b.repo &&
    a.source === b.source &&
    a.method === b.method &&
    a.secret === b.secret &&
    a.hasNewerVersion === b.hasNewerVersion &&
    samePart(a.part, b.part)
  );
}
