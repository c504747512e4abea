import { problemOf } from "../../model/errors.js";
import { type Finding, isEncrypted, isHostConflict } from "../../model/finding.js";
import { isExecutable, withExecutable } from "../../model/mode.js";
import { parseMoment } from "../../model/moment.js";
import type { Path } from "../../model/paths.js";
import { type Skip, skipFor } from "../../model/plan.js";
import { ABSENT, copyOf, modeOf, type Snapshot, sameSnapshot } from "../../model/snapshot.js";
import { localSide } from "../operate/host-conflicts.js";
import type { Session } from "../session/session.js";
import { type Selection, survey } from "../survey/survey.js";
import { type Comparison, compare, type Side } from "./compare.js";

export interface Differences {
  readonly comparisons: readonly (Comparison & { readonly state: Finding["state"] | null })[];
  /** What could not be compared. */
  readonly skipped: readonly Skip[];
}

/** Repo against disk, for every wanted file that is not `ok`. */
export async function diff(session: Session, selection: Selection): Promise<Differences> {
  const { findings } = await survey(session, { ...selection, orphans: false });
  const comparisons: Differences["comparisons"][number][] = [];
  for (const finding of findings) {
    if (finding.state === "ok" || (finding.wanted.kind === "absent" && !finding.hostConflict))
      continue;
    comparisons.push({ ...(await compareFinding(session, finding)), state: finding.state });
  }
  const skipped = findings.flatMap(({ path, problem }) => (problem ? skipFor(path, problem) : []));
  return { comparisons, skipped };
}

/** An earlier version against the disk, for every file whose past reaches back so far. */
export async function diffAt(
  session: Session,
  selection: Selection,
  at: string,
): Promise<Differences> {
  const { requireSubjects, subjectsOf, contentAt, versionAt } = await import("../past/past.js");
  const { paths, subjects } = await subjectsOf(session, selection);
  requireSubjects(paths, subjects);
  const moment = parseMoment(at, Date.now());
  const comparisons: Differences["comparisons"][number][] = [];
  const skipped: Skip[] = [];
  for (const subject of subjects) {
    const { path, finding, named } = subject;
    if (finding?.entry?.origin.type === "directory") continue;
    try {
      // For a file asked about by name, a past that is too short is an error.
      const then =
        versionAt(session, subject, moment) ?? (named && contentAt(session, subject, moment));
      const snapshot = finding && !finding.problem ? finding.actual : session.inspector.look(path);
      if (!then || sameSnapshot(then.snapshot, snapshot)) continue;
      const from = { label: `${path} (${then.label})`, snapshot: then.snapshot };
      const comparison = await compare(session.db, path, from, onDisk(path, snapshot), then);
      comparisons.push({ ...comparison, state: finding?.state ?? null });
    } catch (error) {
      const problem = problemOf(error, path);
      if (named || problem.code === "usage" || problem.code === "no-such-version") throw error;
      skipped.push(skipFor(path, problem));
    }
  }
  return { comparisons, skipped };
}

export async function compareFinding({ db }: Session, finding: Finding): Promise<Comparison> {
  const { path, repo, wanted, actual, state } = finding;
  if (isHostConflict(finding)) {
    const { source, readTheirs } = finding.hostConflict;
    const ours = localSide(finding);
    const file = readTheirs().get(source);
    // git has no permissions to compare but the executable bit.
    const mode = withExecutable(modeOf(ours) ?? 0o600, isExecutable(modeOf(file ?? ABSENT) ?? 0));
    const theirs = {
      label: `${path} (on the other host)`,
      snapshot: file ? copyOf(file, mode) : ABSENT,
    };
    return compare(
      db,
      path,
      theirs,
      { label: `${path} (here)`, snapshot: ours },
      { secret: isEncrypted(finding) },
    );
  }
  const from = { label: `${path} (in ${repo})`, snapshot: wanted };
  const to = onDisk(path, actual);
  const comparison = await compare(db, path, from, to, { secret: isEncrypted(finding) });
  if (state !== "unlinked" || comparison.note || comparison.patch) return comparison;
  return { ...comparison, note: "The content is the same; it is not linked or copied as wanted." };
}

function onDisk(path: Path, snapshot: Snapshot): Side {
  return { label: `${path} (${snapshot.kind === "absent" ? "not " : ""}on disk)`, snapshot };
}
