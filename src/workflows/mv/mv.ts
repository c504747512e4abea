import type { Context } from "../../engine/context.js";
import { executePlan } from "../../engine/execute/execute-plan.js";
import { planDeploy } from "../../engine/plan/deploy.js";
import {
  emptiedBy,
  planDirectoryRemovals,
  planEmptySourceDirectories,
} from "../../engine/plan/empty-directories.js";
import { indexRecords } from "../../engine/plan/index-records.js";
import { RepoEditors } from "../../engine/plan/repo-editors.js";
import { notManaged, resolveTarget, resolveTypedPath } from "../../engine/resolve-path.js";
import { readStatus } from "../../engine/status/read-status.js";
import { TargetGuard } from "../../engine/status/target-guard.js";
import type { Wanted } from "../../engine/wanted/wanted.js";
import { readBases, readDirectories } from "../../ledger/bases.js";
import type { Entry } from "../../model/entry.js";
import { DotError } from "../../model/errors.js";
import {
  type Base,
  type Finding,
  isEncrypted,
  isLinked,
  linksToRelativeLink,
} from "../../model/finding.js";
import { hostConflictSkip } from "../../model/host-conflict.js";
import {
  foldName,
  isWithin,
  joinPath,
  nameOf,
  type Path,
  parentOf,
  rebase,
} from "../../model/paths.js";
import {
  baseRecord,
  type Change,
  directoryRecord,
  type Effect,
  type LedgerRecord,
  type Result,
  replacement,
} from "../../model/plan.js";
import { ABSENT, asCopy, isContent, modeOf, type Snapshot } from "../../model/snapshot.js";
import { symlinkSnapshot } from "../../system/hash.js";
import type { Inspector } from "../../system/inspector.js";
import { areOneFile } from "../../system/name-spelling.js";
import { isDirectory, listNames, lstat } from "../../system/read.js";
import { managedIn, planSourceRemovals } from "../untrack.js";
import { withRespellings } from "./respell.js";

/** Renames a target with its source, its settings and its history. A local edit moves along. */
export function move(context: Context, typedFrom: string, typedTo: string): Promise<Result> {
  return context.exclusive(async () => {
    const { inspector } = context;
    const found = await readStatus(context, { paths: [typedFrom], orphans: false });
    const { wanted } = found;
    const from = found.paths[0] ?? resolveTypedPath(typedFrom);
    const problem = found.findings.find((it) => it.problem)?.problem;
    if (problem) throw DotError.from(problem);
    const download = wanted.downloads.find(
      ({ target }) => isWithin(target, from) || isWithin(from, target),
    );
    if (download && found.findings.some(({ path }) => wanted.isDownloaded(path))) {
      const hint = "change its key with `dot edit`, then run `dot clean`";
      throw new DotError(
        "downloaded",
        `${download.target} is a download, which dot does not move`,
        hint,
      );
    }
    const contested = found.findings.find(({ hostConflict }) => hostConflict);
    if (contested) {
      const { path, reason, hint } = hostConflictSkip(contested.path);
      throw new DotError("merge-conflict", `${path}: ${reason}`, `settle that first: ${hint}`);
    }
    // A file of which only a part is managed moves whole.
    const moving = managedIn(found)
      .filter(({ entry }) => entry)
      .map((it) => (it.partial ? { ...it, onDisk: it.partial.whole } : it));
    const required = [...wanted.requiredDirectories].filter(([path]) => isWithin(path, from));
    if (moving.length + required.length === 0) throw notManaged(from);
    const toRelativeLink = moving.find(linksToRelativeLink);
    if (toRelativeLink) {
      throw new DotError(
        "relative-link",
        `${toRelativeLink.path} leads through the relative symlink ${toRelativeLink.entry?.source}`,
        "rename that link in the repo yourself, then run `dot apply` and `dot clean`",
      );
    }
    const to = destination(context, wanted, from, typedTo);

    const editors = new RepoEditors(wanted);
    const repos = [
      ...moving.flatMap(({ repo }) => repo ?? []),
      ...required.map(([, repo]) => repo),
    ];
    for (const repo of new Set(repos)) (await editors.open(repo)).rename(from, to);
    const bases = readBases(context.ledger, [from]);
    const guard = new TargetGuard(context, wanted);
    const arrivals: Change[] = [];
    const stayingPut = new Set<Finding>();
    for (const finding of moving) {
      const entry = (await editors.open(finding.repo ?? "")).entryFor(
        rebase(finding.path, from, to),
      );
      guard.check(entry);
      if (entry.source === finding.entry?.source) stayingPut.add(finding);
      arrivals.push(planArrival(context.inspector, finding, entry, bases.get(finding.path)));
    }
    const leaving = moving.filter((it) => !stayingPut.has(it));
    const removals = planSourceRemovals(inspector, wanted, leaving, editors);
    const steps = [
      ...required.flatMap(([path]) => planDirectoryMove(context, path, rebase(path, from, to))),
      ...arrivals,
      ...editors.changes(context, [...arrivals, ...removals]),
      ...moving.flatMap(planDeparture),
      ...removals,
    ];
    const changes = withRespellings(steps);
    const made = readDirectories(context.ledger);
    const mayGo = (directory: Path): boolean =>
      isWithin(directory, from) || made.get(directory)?.made === true;
    const vacated = planDirectoryRemovals(inspector, emptiedBy(changes, mayGo), made);
    const all = [
      ...changes,
      ...vacated,
      ...planEmptySourceDirectories(inspector, context.repos, changes),
    ];
    // A private directory stays private under its new name.
    const directoryMode = (path: Path): number | undefined => {
      const former = isWithin(path, to) ? inspector.snapshot(rebase(path, to, from)) : ABSENT;
      return former.kind === "directory" ? former.mode : wanted.directoryModes.get(path)?.mode;
    };
    return executePlan(context, { changes: all, skipped: [], atomic: true }, directoryMode);
  });
}

/** As with mv(1), if the destination is a directory that exists, the file moves into it. */
function destination(context: Context, wanted: Wanted, from: Path, typed: string): Path {
  const named = resolveTarget(context, wanted, typed);
  const respelled = joinPath(parentOf(from) ?? from, nameOf(resolveTypedPath(typed)));
  const isRespelling =
    named === from && respelled !== from && foldName(respelled) === foldName(from);
  if (isRespelling && (areOneFile(from, respelled) || !lstat(respelled))) return respelled;
  const isInto = named !== from && (isDirectory(named) || typed.endsWith("/"));
  const to = isInto ? joinPath(named, nameOf(from)) : named;
  if (isWithin(to, from))
    throw new DotError("usage", `${from} cannot be moved into itself`, "name another place");
  if (lstat(to) || wanted.entries.has(to) || wanted.directories.has(to)) throw existsError(to);
  return to;
}

function existsError(path: Path): DotError {
  return new DotError(
    "exists",
    `${path} already exists`,
    "choose another name, or move that file away",
  );
}

function planArrival(
  inspector: Inspector,
  finding: Finding,
  entry: Entry,
  base: Base | undefined,
): Change {
  const { path, source } = finding;
  const effects: Effect[] = [];
  const staged = finding.entry?.origin.type === "git" ? finding.entry.origin.staged : undefined;
  if (!staged && entry.source && entry.source !== finding.entry?.source && isContent(source)) {
    const former = finding.entry?.source;
    if (lstat(entry.source) && !(former && areOneFile(entry.source, former)))
      throw existsError(entry.source);
    effects.push(replacement(entry.source, ABSENT, asCopy(source)));
  }
  const records: LedgerRecord[] = [
    { table: "versions", before: path, after: entry.target },
    baseRecord(path, base, null),
    baseRecord(entry.target, undefined, base ? { ...base, source: entry.source } : null),
    ...indexRecords(entry, staged?.item ?? null),
  ];
  effects.push(...targetEffects(inspector, finding, entry));
  return { path: entry.target, action: "move", effects, records, secret: isEncrypted(finding) };
}

function targetEffects(inspector: Inspector, finding: Finding, entry: Entry): readonly Effect[] {
  const { onDisk, source } = finding;
  const put = (after: Snapshot): Effect[] => [replacement(entry.target, ABSENT, after)];
  if (finding.members && entry.source && onDisk.kind === "symlink") {
    return put(
      symlinkSnapshot(inspector.linkText(entry.target, entry.source, entry.relative ?? false)),
    );
  }
  if (!isLinked(finding) || !isContent(source))
    return isContent(onDisk) && !entry.linkedDirectory ? put(onDisk) : [];
  const current = { onDisk: ABSENT, actual: ABSENT, source, linkKind: "none" } as const;
  return planDeploy(
    inspector,
    { ...entry, mode: modeOf(source) ?? undefined },
    asCopy(source),
    current,
    null,
  ).effects;
}

/** A directory that the manifest asks for is made in its new place. If it is empty, the old one goes. */
function planDirectoryMove(
  { ledger, inspector }: Pick<Context, "ledger" | "inspector">,
  from: Path,
  to: Path,
): Change[] {
  const before = inspector.snapshot(from);
  if (before.kind !== "directory") return [];
  const records = [directoryRecord(to, undefined, { made: true, mode: before.mode })];
  const isEmpty = listNames(from).length === 0;
  return [
    { path: to, action: "move", effects: [replacement(to, ABSENT, before)], records },
    ...planDirectoryRemovals(inspector, isEmpty ? [from] : [], readDirectories(ledger)),
  ];
}

function planDeparture(finding: Finding): Change[] {
  const { path, onDisk, linkKind } = finding;
  if (!isContent(onDisk) || linkKind === "parent") return [];
  const effects = [replacement(path, onDisk, ABSENT)];
  return [{ path, action: null, effects, records: [], secret: isEncrypted(finding) }];
}
