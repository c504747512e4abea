import { readDirectories } from "../../ledger/bases.js";
import { lastOperationId } from "../../ledger/journal.js";
import { awaitsFetch, type Base, type Finding } from "../../model/finding.js";
import { groupBy } from "../../model/group-by.js";
import { PathScope } from "../../model/path-scope.js";
import { comparePaths, isWithin, type Path } from "../../model/paths.js";
import { freeMemoryBetweenSteps } from "../../system/memory.js";
import type { Context } from "../context.js";
import { notManaged, resolveTarget } from "../resolve-path.js";
import { encryptSecretFileHistory, recordSecretValues } from "../secrets/record-secrets.js";
import { selectedRepoName } from "../wanted/open-repos.js";
import { Wanted } from "../wanted/wanted.js";
import { withAbsentParents } from "./absent-parents.js";
import { findBanned } from "./banned.js";
import { NO_CACHE, type StatusCache } from "./cache/status-cache.js";
import { classifyDirectories } from "./classify-directories.js";
import { classifyUnwanted } from "./classify-unwanted.js";
import { classifyWanted } from "./classify-wanted.js";
import { errorFinding } from "./error-finding.js";
import { withDirections } from "./former-tool.js";
import { withHostConflicts } from "./host-conflicts.js";
import { findOrphans } from "./orphans.js";
import { recordVersions } from "./record-versions.js";
import { asUnfetchedDirectory } from "./unfetched.js";

/** The files that a command is asked about. All repos are read in any case. */
export interface Selection {
  /** The paths as the user typed them. */
  readonly paths?: readonly string[] | undefined;
  readonly repo?: string | undefined;
}

export interface StatusOptions extends Selection {
  /** The repos, if they have been read already. */
  readonly wanted?: Wanted | undefined;
  /** Set to false where only managed files matter: orphans and stuck repos are then left out. */
  readonly orphans?: boolean;
  /** Set to false to write nothing to the ledger. */
  readonly records?: boolean;
  /** A path that names nothing is no error. */
  readonly lenient?: boolean;
  /** Leaves the files that it knows to be `ok` out of the findings. `cacheFor` makes one. */
  readonly cache?: StatusCache | undefined;
  /** The paths asked for were deleted, and are not on an unmounted disk. */
  readonly goneForGood?: boolean | undefined;
}

export interface Status {
  readonly wanted: Wanted;
  /** The paths asked for, as dot knows them. */
  readonly paths: readonly Path[];
  /** The findings, in path order. */
  readonly findings: readonly Finding[];
  /** The number of files, including those that the cache left out. */
  readonly total: number;
}

/** Compares repos, ledger and disk, and records each new version that it sees. */
export async function readStatus(context: Context, options: StatusOptions = {}): Promise<Status> {
  const mark = lastOperationId(context.ledger);
  const found = await readOnce(context, options, mark);
  if (options.wanted || !found.findings.some((it) => it.problem && !awaitsFetch(it))) return found;
  if (mark !== undefined && mark === lastOperationId(context.ledger)) return found;

  // Another dot was changing files, and the errors may only be its unfinished changes.
  const again = (): Promise<Status> =>
    readOnce(context, { ...options, cache: undefined }, lastOperationId(context.ledger));
  return context.exclusive(again).catch(() => found);
}

async function readOnce(
  context: Context,
  options: StatusOptions,
  mark: number | undefined,
): Promise<Status> {
  const { ledger, inspector } = context;
  const repo = selectedRepoName(context, options.repo);
  const wanted = options.wanted ?? (await Wanted.read(context));
  // A file that is in conflict with another host would be taken for `ok` by the cache.
  const cache = (wanted.conflicts.size === 0 && options.cache) || NO_CACHE;
  const paths = (options.paths ?? []).map((typed) => resolveTarget(context, wanted, typed));
  // A file in a linked directory is deployed with that directory or not at all.
  const scope = new PathScope(
    paths.map((path) => wanted.entries.get(path)?.linkedDirectory ?? path),
  );

  inspector.forgetLocations();
  const {
    findings: seen,
    bases,
    blank,
    cachedCount,
  } = await classifyWanted(context, wanted, scope, cache);
  context.throwIfInterrupted();
  for (const [path, base] of bases) {
    if ((wanted.entries.has(path) && !blank.has(path)) || !scope.has(path)) continue;
    const finding = classifyUnwanted(context, wanted, bases, path, base);
    if (finding?.state === "leftover" && base.part) {
      seen.push(await (await import("./classify-parts.js")).viewLeftoverPart(ledger, finding));
    } else if (finding) seen.push(finding);
  }
  seen.push(...findBanned(context, wanted, bases, scope, blank));
  freeMemoryBetweenSteps();
  const directories = classifyDirectories(context, wanted, readDirectories(ledger));
  seen.push(...directories.filter(({ path }) => scope.has(path)));
  const settled = await withDirections(ledger, wanted, seen);
  const classified = withAbsentParents(context, wanted, settled, options.goneForGood ? paths : []);
  if (options.records !== false) {
    await recordSecretValues(context, classified);
    await recordVersions(context, classified, mark);
    await encryptSecretFileHistory(context, classified);
  }
  cache.update(classified);

  const asked = new PathScope(paths);
  const orphans =
    options.orphans === false
      ? []
      : findOrphans(context, wanted, bases, scope, cache.cleanDirectories());
  const findings = withHostConflicts(context.inspector, wanted, classified, scope)
    .filter(({ entry, state }) => entry !== undefined || state !== "ok")
    .concat(
      orphans,
      unreadableAreas(wanted, classified, scope, bases),
      options.orphans === false ? [] : syncProblems(wanted),
    )
    .filter((it) => asked.has(it.path) || it.members !== undefined || awaitsFetch(it))
    .sort((a, b) => comparePaths(a.path, b.path));
  if (!options.lenient) requireAll(paths, findings, wanted);
  freeMemoryBetweenSteps();
  const answer = repo ? findings.filter((it) => it.repo === repo) : findings;
  return { wanted, paths, findings: answer, total: answer.length + cachedCount };
}

/** What cannot be read is an error even where no known file is affected yet. */
function unreadableAreas(
  wanted: Wanted,
  classified: readonly Finding[],
  scope: PathScope,
  bases: ReadonlyMap<Path, Base>,
): Finding[] {
  const failed = groupBy(
    classified.filter(({ problem }) => problem),
    (it) => it.problem?.message,
  );
  const areas = wanted.open.flatMap(({ repo, contents }) =>
    contents.unknown.flatMap(({ path, problem }) => {
      const finding = errorFinding(path, problem, repo.name);
      if (awaitsFetch(finding))
        return scope.touches(path) ? asUnfetchedDirectory(finding, bases) : [];
      const isTold = failed.get(problem.message)?.some((it) => isWithin(it.path, path));
      return scope.has(path) && !isTold ? finding : [];
    }),
  );
  const repos = wanted.lost
    .filter(({ repo, problem }) => scope.has(repo.path) && !failed.has(problem.message))
    .map(({ repo, problem }) => errorFinding(repo.path, problem, repo.name));
  return [...areas, ...repos];
}

/**
 * A finding for each repo that cannot sync. Its files would show no drift while it falls behind.
 */
function syncProblems({ open }: Wanted): Finding[] {
  return open.flatMap(({ repo, git }) =>
    git?.problem ? errorFinding(repo.path, git.problem, repo.name) : [],
  );
}

function requireAll(paths: readonly Path[], findings: readonly Finding[], wanted: Wanted): void {
  if (paths.length === 0) return;
  const answered = new PathScope(findings.map(({ path }) => path));
  const isNamed = (path: Path): boolean =>
    wanted.entries.get(path)?.isAbsentIfBlank ||
    wanted.bans(path) ||
    !!wanted.ownerOfDirectory(path);
  const unknown = paths.find(
    (path) => !isNamed(path) && (findings.length === 0 || !answered.touches(path)),
  );
  if (unknown !== undefined) throw notManaged(unknown);
}
