import { stat } from "../../disk/read.js";
import { readVersions } from "../../ledger/versions.js";
import { DotError, problemOf } from "../../model/errors.js";
import { baseOf, type Finding, isTied } from "../../model/finding.js";
import { type Moment, parseMoment } from "../../model/moment.js";
import {
  baseRecord,
  type Change,
  planOf,
  type Result,
  type Skip,
  skipFor,
} from "../../model/plan.js";
import {
  ABSENT,
  type Content,
  copyOf,
  isContent,
  modeOf,
  type Snapshot,
  sameContent,
  sameSnapshot,
} from "../../model/snapshot.js";
import { deployment, replacing, throughSource, untied } from "../operate/deploy.js";
import { operate } from "../operate/operate.js";
import type { Session } from "../session/session.js";
import {
  contentAt,
  historyHint,
  type Recalled,
  recallVersion,
  requireSubjects,
  type Subject,
  subjectsOf,
  versionAt,
} from "./past.js";

/** Puts earlier versions back. Each counts as a local edit, so that no `apply` silently reverts it. */
export async function restore(
  session: Session,
  typed: readonly string[],
  at: string | undefined,
): Promise<Result> {
  const { wanted, paths, subjects } = await subjectsOf(session, { paths: typed });
  requireSubjects(paths, subjects);
  const moment = at === undefined ? undefined : parseMoment(at, Date.now());
  const steps = subjects
    // The link of a linked directory has a history too, but it is the files that are meant.
    .filter(({ finding }) => (finding?.base?.method ?? finding?.entry?.origin.type) !== "directory")
    .map((subject): Change | Skip | undefined => {
      try {
        const chosen = choose(session, subject, moment);
        return chosen && isContent(chosen.snapshot)
          ? restoring(session, subject, chosen.snapshot, chosen)
          : undefined;
      } catch (error) {
        const problem = problemOf(error, subject.path);
        if (subject.named || problem.code === "usage") throw error;
        return skipFor(subject.path, problem);
      }
    });
  return operate(session, planOf(steps), (path) => wanted.directoryModes.get(path)?.mode);
}

/** Without a moment: the latest version that the disk does not hold; below a directory, of lost files only. */
function choose(session: Session, subject: Subject, moment?: Moment): Recalled | undefined {
  const { path, finding, named } = subject;
  if (moment) return (named ? contentAt : versionAt)(session, subject, moment);
  if (!named && (!finding || stat(path))) return undefined;
  const present = siteOf(session, subject).actual;
  const row = readVersions(session.db, path).find(
    ({ kind, hash, mode }) =>
      kind !== null && !(isContent(present) && hash === present.hash && mode === modeOf(present)),
  );
  if (row || !named) return row && recallVersion(session, subject, row);
  throw new DotError("no-such-version", `${path} has no earlier version`, historyHint(subject));
}

type Site = Pick<Finding, "onDisk" | "actual" | "source" | "tie" | "base">;

/** Where no repo speaks for a file, a link in its place is just a link, and is replaced. */
function siteOf({ inspector }: Session, { path, finding }: Subject): Site {
  if (finding?.entry && !finding.problem) {
    return finding.tie === "astray" && !stat(path) ? { ...finding, actual: ABSENT } : finding;
  }
  const onDisk = inspector.look(path);
  return { onDisk, actual: onDisk, source: ABSENT, tie: "none" };
}

function restoring(
  session: Session,
  subject: Subject,
  stored: Content,
  { secret, version }: Recalled,
): Change | undefined {
  const { inspector } = session;
  const { path, finding } = subject;
  // What comes from git is the repo's word, and is held back wherever the repo's files are.
  if (version === null && finding?.problem) throw DotError.from(finding.problem);
  const site = siteOf(session, subject);
  const entry = finding?.problem ? undefined : finding?.entry;
  const content = copyOf(stored, finding?.entry?.mode);
  if (sameSnapshot(site.actual, content)) return undefined;
  if (site.onDisk.kind === "directory") {
    const message = `${path}: a directory is in its place`;
    throw new DotError("in-the-way", message, "move it away, then run the command again");
  }

  if (entry?.origin.type === "file" && isTied(site) && finding?.state !== "unlinked") {
    return { ...throughSource(inspector, entry, content, site, "restore"), records: [] };
  }
  if (entry && entry.method !== "copy" && !entry.via && sameContent(content, site.source)) {
    return deployment(inspector, entry, content, site, "restore");
  }
  return {
    path,
    action: "restore",
    effects: replacing(inspector, path, untied(site), content),
    versions: { before: lasting(site), after: content },
    secret,
    ...asLocalEdit(finding, content),
  };
}

/** A dangling link to a lost repo is no version of the file. */
function lasting({ actual }: Site): Snapshot {
  return actual.kind === "symlink" ? ABSENT : actual;
}

/** A file put back to its base would look merely outdated, so the base moves on to what is wanted. */
function asLocalEdit(
  finding: Finding | undefined,
  content: Content,
): Pick<Change, "records" | "keeps"> {
  if (!finding?.entry || !finding.base) return { records: [] };
  const { path, entry, base, wanted } = finding;
  if (!isContent(wanted) || !sameContent(content, base) || sameContent(wanted, base)) {
    return { records: [baseRecord(path, base, { ...base, strayed: true })] };
  }
  const moved = { ...baseOf(entry, wanted), strayed: true };
  return { records: [baseRecord(path, base, moved)], keeps: [wanted] };
}
