import { readdirSync } from "node:fs";
import { symlinkTo } from "../../disk/hash.js";
import { expand } from "../../disk/home.js";
import { isDirectory, lstat } from "../../disk/read.js";
import { areOneFile } from "../../disk/spelling.js";
import { readBases, readDirectories } from "../../ledger/entries.js";
import type { Entry } from "../../model/entry.js";
import { DotError } from "../../model/errors.js";
import { type Base, type Finding, isEncrypted, isRelayed, isTied } from "../../model/finding.js";
import { hostConflictSkip } from "../../model/host-conflict.js";
import {
  folded,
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
} from "../../model/plan.js";
import { ABSENT, copyOf, isContent, modeOf, type Snapshot } from "../../model/snapshot.js";
import { deployment } from "../operate/deploy.js";
import { Editors } from "../operate/editors.js";
import { operate } from "../operate/operate.js";
import { directoryRemovals, emptiedBy, pruneSources } from "../operate/prune.js";
import type { Session } from "../session/session.js";
import { notManaged, resolveTarget, typedPath } from "../session/spelling.js";
import type { Wanted } from "../session/wanted.js";
import { Bounds } from "../survey/bounds.js";
import { survey } from "../survey/survey.js";
import { withRespellings } from "./respell.js";
import { managedIn, sourceRemovals } from "./untrack.js";

/** Renames a target with its source, its settings and its history. A local edit moves along. */
export function move(session: Session, typedFrom: string, typedTo: string): Promise<Result> {
  return session.exclusive(async () => {
    const { inspector } = session;
    const found = await survey(session, { paths: [typedFrom], orphans: false });
    const { wanted } = found;
    const [from = ""] = found.paths;
    const problem = found.findings.find((it) => it.problem)?.problem;
    if (problem) throw DotError.from(problem);
    const contested = found.findings.find(({ hostConflict }) => hostConflict);
    if (contested) {
      const { path, reason, hint } = hostConflictSkip(contested.path);
      throw new DotError("merge-conflict", `${path}: ${reason}`, `settle that first: ${hint}`);
    }
    const moving = managedIn(found).filter(({ entry }) => entry);
    const required = [...wanted.requiredDirectories].filter(([path]) => isWithin(path, from));
    if (moving.length + required.length === 0) throw notManaged(from);
    const relayed = moving.find(isRelayed);
    if (relayed) {
      throw new DotError(
        "relative-link",
        `${relayed.path} leads through the relative symlink ${relayed.entry?.source}`,
        "rename that link in the repo yourself, then run `dot apply` and `dot clean`",
      );
    }
    const to = destination(session, wanted, from, typedTo);

    const editors = new Editors(wanted);
    const repos = [
      ...moving.flatMap(({ repo }) => repo ?? []),
      ...required.map(([, repo]) => repo),
    ];
    for (const repo of new Set(repos)) (await editors.of(repo)).rename(from, to);
    const bases = readBases(session.db, [from]);
    const bounds = new Bounds(session, wanted);
    const arrivals: Change[] = [];
    const stayingPut = new Set<Finding>();
    for (const finding of moving) {
      const entry = (await editors.of(finding.repo ?? "")).entryFor(rebase(finding.path, from, to));
      bounds.check(entry);
      if (entry.source === finding.entry?.source) stayingPut.add(finding);
      arrivals.push(arrival(session, finding, entry, bases.get(finding.path)));
    }
    const steps = [
      ...required.flatMap(([path]) => directoryMove(session, path, rebase(path, from, to))),
      ...arrivals,
      ...editors.changes(session),
      ...moving.flatMap(departure),
      ...sourceRemovals(
        session,
        wanted,
        moving.filter((it) => !stayingPut.has(it)),
        editors,
      ),
    ];
    const changes = withRespellings(steps);
    const made = readDirectories(session.db);
    const mayGo = (directory: Path): boolean =>
      isWithin(directory, from) || made.get(directory)?.made === true;
    const vacated = directoryRemovals(inspector, emptiedBy(changes, mayGo), made);
    const all = [...changes, ...vacated, ...pruneSources(inspector, session.repos, changes)];
    // A private directory stays private under its new name.
    const directoryMode = (path: Path): number | undefined => {
      const former = isWithin(path, to) ? inspector.look(rebase(path, to, from)) : ABSENT;
      return former.kind === "directory" ? former.mode : wanted.directoryModes.get(path)?.mode;
    };
    return operate(session, { changes: all, skipped: [], atomic: true }, directoryMode);
  });
}

/** As with mv(1), a directory that exists takes the file in. */
function destination(session: Session, wanted: Wanted, from: Path, typed: string): Path {
  const named = resolveTarget(session, wanted, typed);
  const respelled = joinPath(parentOf(from) ?? from, nameOf(typedPath(typed)));
  const isRespelling = named === from && respelled !== from && folded(respelled) === folded(from);
  if (isRespelling && (areOneFile(from, respelled) || !lstat(respelled))) return respelled;
  const isInto = named !== from && (isDirectory(named) || typed.endsWith("/"));
  const to = isInto ? joinPath(named, nameOf(from)) : named;
  if (isWithin(to, from))
    throw new DotError("usage", `${from} cannot be moved into itself`, "name another place");
  if (lstat(to) || wanted.entries.has(to) || wanted.directories.has(to)) throw taken(to);
  return to;
}

function taken(path: Path): DotError {
  return new DotError(
    "exists",
    `${path} already exists`,
    "choose another name, or move that file away",
  );
}

function arrival(session: Session, finding: Finding, entry: Entry, base: Base | undefined): Change {
  const { path, source } = finding;
  const effects: Effect[] = [];
  if (entry.source && entry.source !== finding.entry?.source && isContent(source)) {
    if (lstat(entry.source) && !areOneFile(entry.source, finding.entry?.source ?? ""))
      throw taken(entry.source);
    effects.push({ path: entry.source, before: ABSENT, after: copyOf(source) });
  }
  const records: LedgerRecord[] = [
    { table: "versions", before: path, after: entry.target },
    baseRecord(path, base, null),
    baseRecord(entry.target, undefined, base ? { ...base, source: entry.source } : null),
  ];
  effects.push(...targetEffects(session, finding, entry));
  return { path: entry.target, action: "move", effects, records, secret: isEncrypted(finding) };
}

function targetEffects({ inspector }: Session, finding: Finding, entry: Entry): readonly Effect[] {
  const { onDisk, source } = finding;
  const put = (after: Snapshot): Effect[] => [{ path: entry.target, before: ABSENT, after }];
  if (finding.members && onDisk.kind === "symlink") {
    return put(
      symlinkTo(inspector.linkText(entry.target, entry.source ?? "", entry.relative ?? false)),
    );
  }
  if (!isTied(finding) || !isContent(source))
    return isContent(onDisk) && !entry.via ? put(onDisk) : [];
  const site = { onDisk: ABSENT, actual: ABSENT, source, tie: "none" } as const;
  return deployment(
    inspector,
    { ...entry, mode: modeOf(source) ?? undefined },
    copyOf(source),
    site,
    null,
  ).effects;
}

/** A directory that the manifest asks for is made in its new place. If it is empty, the old one goes. */
function directoryMove({ db, inspector }: Session, from: Path, to: Path): Change[] {
  const before = inspector.look(from);
  if (before.kind !== "directory") return [];
  const records = [directoryRecord(to, undefined, { made: true, mode: before.mode })];
  const isEmpty = readdirSync(expand(from)).length === 0;
  return [
    { path: to, action: "move", effects: [{ path: to, before: ABSENT, after: before }], records },
    ...directoryRemovals(inspector, isEmpty ? [from] : [], readDirectories(db)),
  ];
}

function departure(finding: Finding): Change[] {
  const { path, onDisk, tie } = finding;
  if (!isContent(onDisk) || tie === "parent") return [];
  const effects = [{ path, before: onDisk, after: ABSENT }];
  return [{ path, action: null, effects, records: [], secret: isEncrypted(finding) }];
}
