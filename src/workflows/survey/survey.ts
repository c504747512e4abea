import { readDirectories } from "../../ledger/entries.js";
import { operationMark } from "../../ledger/journal.js";
import type { Finding } from "../../model/finding.js";
import { comparePaths, type Path } from "../../model/paths.js";
import { findRepo } from "../session/repos.js";
import { Scope } from "../session/scope.js";
import type { Session } from "../session/session.js";
import { notManaged, resolveTarget } from "../session/spelling.js";
import { Wanted } from "../session/wanted.js";
import { withAbsentParents } from "./absent-parents.js";
import type { Calm } from "./calm.js";
import { withHostConflicts } from "./host-conflicts.js";
import { errorAt } from "./judge.js";
import { judgeDirectories } from "./judge-directories.js";
import { judgeUnwanted } from "./judge-unwanted.js";
import { judgeWanted } from "./judge-wanted.js";
import { findOrphans } from "./orphans.js";
import { learnSecrets, sealEncrypted } from "./secrets.js";
import { recordSightings } from "./sightings.js";

/** Which part of the answer is asked for. The inputs are always all the repos. */
export interface Selection {
  /** As the user typed them. */
  readonly paths?: readonly string[] | undefined;
  readonly repo?: string | undefined;
}

export interface SurveyOptions extends Selection {
  /** The repos, if they have been read already. */
  readonly wanted?: Wanted | undefined;
  /** Set to false where only managed files matter: orphans and stuck repos are then left out. */
  readonly orphans?: boolean;
  /** Set to false to write nothing to the ledger. */
  readonly records?: boolean;
  /** A path that names nothing is no error. */
  readonly lenient?: boolean;
  /** Leaves the calm files out of the findings. Not with a selection, nor to plan a change. */
  readonly calm?: Calm | undefined;
  /** The paths asked for are gone for good, and not on a disk that is away. */
  readonly goneForGood?: boolean | undefined;
}

export interface Survey {
  readonly wanted: Wanted;
  /** The paths asked for, as dot knows them. */
  readonly paths: readonly Path[];
  /** In path order. */
  readonly findings: readonly Finding[];
  /** Counts those that were left out too. */
  readonly total: number;
}

/** Compares repos, ledger and disk, and records each new version that it sees. */
export async function survey(session: Session, options: SurveyOptions = {}): Promise<Survey> {
  const mark = operationMark(session.db);
  const found = await surveyOnce(session, options, mark);
  if (options.wanted || !found.findings.some(({ problem }) => problem)) return found;
  if (mark !== undefined && mark === operationMark(session.db)) return found;

  // Another dot was at work, and the errors may be only its half-done changes.
  const again = (): Promise<Survey> =>
    surveyOnce(session, { ...options, calm: undefined }, operationMark(session.db));
  return session.exclusive(again).catch(() => found);
}

async function surveyOnce(
  session: Session,
  options: SurveyOptions,
  mark: number | undefined,
): Promise<Survey> {
  const { db, inspector } = session;
  const repo = options.repo === undefined ? undefined : findRepo(session, options.repo).name;
  const wanted =
    options.wanted ?? (await Wanted.read(session, { known: options.calm?.sourceDirectories }));
  // A file that is in conflict with another host looks calm.
  const calm = wanted.conflicts.size === 0 ? options.calm : undefined;
  const paths = (options.paths ?? []).map((typed) => resolveTarget(session, wanted, typed));
  // A file in a linked directory is deployed with that directory or not at all.
  const scope = new Scope(paths.map((path) => wanted.entries.get(path)?.via ?? path));

  inspector.forgetLocations();
  const { findings: seen, bases, passed } = await judgeWanted(session, wanted, scope, calm);
  for (const [path, base] of bases) {
    if (wanted.entries.has(path) || !scope.has(path)) continue;
    const finding = judgeUnwanted(session, wanted, bases, path, base);
    if (finding) seen.push(finding);
  }
  const directories = judgeDirectories(session, wanted, readDirectories(db));
  seen.push(...directories.filter(({ path }) => scope.has(path)));
  const judged = withAbsentParents(session, wanted, seen, options.goneForGood ? paths : []);
  if (options.records !== false) {
    await learnSecrets(session, judged);
    await recordSightings(session, judged, mark);
    await sealEncrypted(session, judged);
  }
  calm?.keep();

  const asked = new Scope(paths);
  const orphans =
    options.orphans === false
      ? []
      : findOrphans(session, wanted, bases, scope, calm?.targetDirectories);
  const findings = withHostConflicts(session, wanted, judged, scope)
    .filter(({ entry, state }) => entry !== undefined || state !== "ok")
    .concat(
      orphans,
      blindSpots(wanted, judged, scope),
      options.orphans === false ? [] : stuckRepos(wanted),
    )
    .filter(({ path, members }) => asked.has(path) || members !== undefined)
    .sort((a, b) => comparePaths(a.path, b.path));
  if (!options.lenient) requireAll(paths, findings, wanted);
  const answer = repo ? findings.filter((it) => it.repo === repo) : findings;
  return { wanted, paths, findings: answer, total: answer.length + passed };
}

/** What cannot be read is an error even where no known file is affected yet. */
function blindSpots(wanted: Wanted, judged: readonly Finding[], scope: Scope): Finding[] {
  const told = new Set(judged.flatMap(({ problem }) => problem?.message ?? []));
  const areas = wanted.open.flatMap(({ repo, reading }) =>
    reading.unknown.map(({ path, problem }) => errorAt(path, problem, repo.name)),
  );
  const repos = wanted.lost.map(({ repo, problem }) => errorAt(repo.path, problem, repo.name));
  return [...areas, ...repos].filter(
    ({ path, problem }) => scope.has(path) && !told.has(problem?.message ?? ""),
  );
}

/** A repo that cannot pull has no drift of its own to show that it is falling behind. */
function stuckRepos({ open }: Wanted): Finding[] {
  return open.flatMap(({ repo, git }) =>
    git?.problem ? errorAt(repo.path, git.problem, repo.name) : [],
  );
}

function requireAll(paths: readonly Path[], findings: readonly Finding[], wanted: Wanted): void {
  if (paths.length === 0) return;
  const answered = new Scope(findings.map(({ path }) => path));
  const unknown = paths.find(
    (path) => !wanted.ownerOfDirectory(path) && (findings.length === 0 || !answered.touches(path)),
  );
  if (unknown !== undefined) throw notManaged(unknown);
}
