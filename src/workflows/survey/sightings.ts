import { places } from "../../disk/home.js";
import { markStrayed, writeBase, writeDirectory } from "../../ledger/entries.js";
import { ledgerProblem } from "../../ledger/errors.js";
import { operationMark } from "../../ledger/journal.js";
import { writeMounts } from "../../ledger/mounts.js";
import type { Db } from "../../ledger/open.js";
import { writeStamps } from "../../ledger/stamps.js";
import { isNews, latestVersion, moveVersions, recordVersion } from "../../ledger/versions.js";
import { problemOf } from "../../model/errors.js";
import { type Base, baseOf, type Finding, isEncrypted } from "../../model/finding.js";
import type { Path } from "../../model/paths.js";
import { isContent, modeOf, type Snapshot, sameContent } from "../../model/snapshot.js";
import { Keeper } from "../session/contents.js";
import { secretSearch } from "../session/secrets.js";
import type { Session } from "../session/session.js";
import { mountChanges } from "./mounts.js";

/** What a finding tells the ledger that it does not know yet. */
interface News {
  readonly finding: Finding;
  /** The base that has caught up; null if it is to be forgotten. */
  readonly base?: Base | null;
}

/**
 * Records new versions, and lets bases catch up. `mark` is from before the look: if another dot
 * has changed files since, the bases are left to the next look.
 */
export async function recordSightings(
  session: Session,
  findings: readonly Finding[],
  mark: number | undefined,
): Promise<void> {
  const { db, inspector, reporter } = session;
  if (session.dryRun || db.$client.memory) return;
  const keeper = new Keeper(db, inspector);
  const news: News[] = [];
  for (const finding of findings) {
    const item = newsOf(db, finding);
    if (!item) continue;
    try {
      if (isEncrypted(finding)) await keeper.ready(finding.actual);
      news.push(item);
    } catch (error) {
      reporter.warn(problemOf(error, finding.path).message);
    }
  }
  const inPlace = findings.flatMap(({ state, entry, path }) =>
    state === "ok" && entry ? path : [],
  );
  const mounts = mountChanges(session, inPlace);
  if (news.length === 0 && inspector.fresh.size === 0 && mounts.size === 0) return;
  if (news.some(({ finding }) => isEncrypted(finding))) await keepIdentity(session);
  const search = news.length > 0 ? await secretSearch(db) : undefined;
  const keep = ({ path, actual }: Finding): Snapshot =>
    keeper.keep(actual, (bytes) => search?.holdsSecret(path, bytes) ?? true);
  try {
    session.write(() => {
      const isCurrent = mark !== undefined && mark === operationMark(db);
      news.forEach((item, index) => {
        record(db, keep, item, isCurrent);
        reporter.progress("recording", index + 1, news.length);
      });
      writeMounts(db, mounts);
      writeStamps(db, inspector.fresh.values());
    });
    inspector.fresh.clear();
  } catch (error) {
    // Looking must work on a full disk too.
    const problem = ledgerProblem(error);
    if (!problem || problem.code === "ledger-damaged") throw error;
    reporter.warn(`nothing was recorded: ${problem.message}`);
  }
}

/** An identity that has sealed something must be on disk before that enters the ledger. */
export async function keepIdentity({ reporter }: Session): Promise<void> {
  const { persistIdentity } = await import("../../content/age.js");
  if (persistIdentity()) {
    reporter.note(
      `made the age identity ${places.identity}. Back it up: it alone opens your secrets`,
    );
  }
}

/** Whether disk, repo and base all agree already. */
export function isOldNews({ state, entry, base, actual, wanted, formerly }: Finding): boolean {
  if (formerly || state !== "ok" || !entry || !base || !isContent(actual)) return false;
  return sameContent(actual, wanted) && isSameBase(base, baseOf(entry, actual));
}

function newsOf(db: Db, finding: Finding): News | undefined {
  const { path, state, entry, base, actual, wanted } = finding;
  if (state === "error" || state === "new" || isOldNews(finding)) return undefined;
  if (finding.formerly && state !== "ok") return { finding };
  if (!entry && !base) {
    return state === "ok" && finding.directory?.mode !== modeOf(actual) ? { finding } : undefined;
  }
  if (state === "ok" && !entry) return { finding, base: null };
  if (state === "ok" && entry && isContent(actual) && sameContent(actual, wanted)) {
    return { finding, base: baseOf(entry, actual) };
  }
  const isAsRecorded = base && sameContent(actual, base) && modeOf(actual) === base.mode;
  if (isAsRecorded && !base.strayed) return undefined;
  const needsMark = base && !base.strayed;
  return needsMark || isNews(latestVersion(db, path), actual) ? { finding } : undefined;
}

function record(
  db: Db,
  keep: (finding: Finding) => Snapshot,
  { finding, base }: News,
  isCurrent: boolean,
): void {
  const { path, actual, directory } = finding;
  if (!finding.entry && !finding.base) {
    if (isCurrent)
      writeDirectory(db, path, { made: directory?.made ?? false, mode: modeOf(actual) });
    return;
  }
  if (!isCurrent && (!isContent(actual) || finding.formerly)) return;
  if (finding.formerly) takeOver(db, finding, finding.formerly.path);
  if (isNews(latestVersion(db, path), actual)) {
    let snapshot: Snapshot;
    try {
      snapshot = keep(finding);
    } catch (error) {
      // It changed again, or went, since the look. The next look records it.
      if (ledgerProblem(error)) throw error;
      return;
    }
    const event = eventOf(finding);
    recordVersion(db, { path, snapshot, event, secret: isEncrypted(finding), operation: null });
  }
  if (base !== undefined && isCurrent) writeBase(db, path, base);
  else markStrayed(db, path);
}

/** Gives a file the base and the history that it had under its former spelling. */
function takeOver(db: Db, { path, state, base }: Finding, former: Path): void {
  moveVersions(db, former, path);
  writeBase(db, path, base ?? null);
  if (state === "ok") writeBase(db, former, null);
}

function eventOf({ state, base, actual }: Finding): string {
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
    a.strayed === b.strayed
  );
}
