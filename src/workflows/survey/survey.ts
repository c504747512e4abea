import { readBases, readDirectories } from "../../ledger/entries.js";
import { operationMark } from "../../ledger/journal.js";
import type { Entry } from "../../model/entry.js";
import { type Base, type Finding, isSecret } from "../../model/finding.js";
import { comparePaths, type Path } from "../../model/paths.js";
import { findRepo } from "../session/repos.js";
import { Scope } from "../session/scope.js";
import type { Session } from "../session/session.js";
import { notManaged, resolveTarget } from "../session/spelling.js";
import { Wanted } from "../session/wanted.js";
import { errorAt, Judge } from "./judge.js";
import { judgeLinkedDirectory, withLinkedEdits } from "./judge-links.js";
import { judgeDirectories, judgeUnwanted } from "./judge-unwanted.js";
import { findOrphans } from "./orphans.js";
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
  /** Set to false to spare the search for orphans. */
  readonly orphans?: boolean;
  /** A path that names nothing is no error. */
  readonly lenient?: boolean;
}

export interface Survey {
  readonly wanted: Wanted;
  /** The paths asked for, as dot knows them. */
  readonly paths: readonly Path[];
  /** In path order. */
  readonly findings: readonly Finding[];
}

/** Compares repos, ledger and disk, and records each new version that it sees. */
export async function survey(session: Session, options: SurveyOptions = {}): Promise<Survey> {
  const { db, inspector } = session;
  const repo = options.repo === undefined ? undefined : findRepo(session, options.repo).name;
  const mark = operationMark(db);
  const wanted = options.wanted ?? (await Wanted.read(session));
  const paths = (options.paths ?? []).map((typed) => resolveTarget(session, wanted, typed));
  // A file in a linked directory is deployed with that directory or not at all.
  const scope = new Scope(paths.map((path) => wanted.entries.get(path)?.via ?? path));
  const bases = readBases(db, scope.paths);

  inspector.forgetLocations();
  const judged = await judgeEntries(session, wanted, bases, scope);
  for (const [path, base] of bases) {
    if (wanted.entries.has(path) || !scope.has(path)) continue;
    const finding = judgeUnwanted(session, wanted, bases, path, base);
    if (finding) judged.push(finding);
  }
  const directories = judgeDirectories(session, wanted, readDirectories(db));
  judged.push(...directories.filter(({ path }) => scope.has(path)));
  await recordSightings(session, judged, mark);
  const secrets = judged.filter(isSecret).map(({ path }) => path);
  if (secrets.length > 0 && !session.dryRun)
    await (await import("./seal-past.js")).sealPast(session, secrets);

  const asked = new Scope(paths);
  const orphans = options.orphans === false ? [] : findOrphans(session, wanted, bases, scope);
  const findings = judged
    .filter(({ entry, state }) => entry !== undefined || state !== "ok")
    .concat(orphans, blindSpots(wanted, judged, scope))
    .filter(({ path, members }) => asked.has(path) || members !== undefined)
    .sort((a, b) => comparePaths(a.path, b.path));
  if (!options.lenient) requireAll(paths, findings, wanted);
  return { wanted, paths, findings: repo ? findings.filter((it) => it.repo === repo) : findings };
}

async function judgeEntries(
  session: Session,
  wanted: Wanted,
  bases: ReadonlyMap<Path, Base>,
  scope: Scope,
): Promise<Finding[]> {
  const judge = new Judge(session, wanted, bases);
  const linked = new Map<Path, { entry: Entry; members: Finding[] }>();
  const files: Finding[] = [];
  for (const entry of wanted.entries.values()) {
    if (!scope.has(entry.target)) continue;
    if (entry.origin.type === "directory") {
      linked.set(entry.target, { entry, members: [] });
      continue;
    }
    const finding = judge.judge(entry);
    files.push(finding instanceof Promise ? await finding : finding);
    session.reporter.progress("comparing", files.length, wanted.entries.size);
  }
  const findings = await withLinkedEdits(session, files);
  if (linked.size === 0) return findings;
  for (const finding of findings) linked.get(finding.entry?.via ?? "")?.members.push(finding);
  for (const [path, { entry, members }] of linked) {
    findings.push(judgeLinkedDirectory(session, wanted, entry, bases.get(path), members));
  }
  return findings;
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

function requireAll(paths: readonly Path[], findings: readonly Finding[], wanted: Wanted): void {
  if (paths.length === 0) return;
  const answered = new Scope(findings.map(({ path }) => path));
  const unknown = paths.find(
    (path) => !wanted.whole.has(path) && (findings.length === 0 || !answered.touches(path)),
  );
  if (unknown !== undefined) throw notManaged(unknown);
}
