import { symlinkTo } from "../../disk/hash.js";
import { realPath } from "../../disk/read.js";
import { walk } from "../../disk/walk.js";
import { readBases } from "../../ledger/entries.js";
import { readBasesOfSources } from "../../ledger/source-bases.js";
import type { Entry } from "../../model/entry.js";
import { DotError, problemOf } from "../../model/errors.js";
import { type Base, type Finding, isTied } from "../../model/finding.js";
import { isExecutable } from "../../model/mode.js";
import { isWithin, joinPath, type Path } from "../../model/paths.js";
import { ABSENT, modeOf, sameContent } from "../../model/snapshot.js";
import { classify, type State } from "../../model/state.js";
import { recall } from "../session/contents.js";
import type { Session } from "../session/session.js";
import type { Wanted } from "../session/wanted.js";
import { Bounds } from "./bounds.js";
import { errorAt } from "./judge.js";
import { leadsTo } from "./look.js";

/**
 * A linked target and its source are the same bytes, so git has to say which side moved: what it
 * has committed came from the repo, and anything else is an edit made here.
 */
export async function withLinkedEdits(session: Session, findings: Finding[]): Promise<Finding[]> {
  const moved = findings.filter(hasMoved);
  if (moved.length === 0) return findings;
  const { uncommittedAmong } = await import("../../git/status.js");
  const uncommitted = uncommittedAmong(
    moved.flatMap(({ entry }) => entry?.source ?? []),
    session.repos,
  );
  const edited = new Set(moved.filter(({ entry }) => uncommitted.has(entry?.source ?? "")));
  for (const finding of savedElsewhere(session, [...edited])) edited.delete(finding);
  return findings.map((finding) => {
    const { base, actual } = finding;
    if (!base || !edited.has(finding) || finding.entry?.unwatched) return finding;
    const state = classify({ wanted: base, base, actual, rightKind: true });
    return { ...finding, state, wanted: recall(session.db, base) ?? finding.wanted };
  });
}

/**
 * A link of dot's may still lead to a file that was the source before, in this repo or another.
 * What git has committed there is no edit made here.
 */
export async function withFormerSources(
  session: Session,
  all: Wanted,
  findings: Finding[],
): Promise<Finding[]> {
  const ends = new Map<Finding, Path>();
  for (const finding of findings) {
    const isEdit = finding.state === "conflict" || finding.state === "modified";
    const end =
      isEdit && finding.actual.kind === "file" && !isTied(finding) && realPath(finding.path);
    if (end && all.own.repoAt(end)) ends.set(finding, end);
  }
  if (ends.size === 0) return findings;
  const { uncommittedAmong } = await import("../../git/status.js");
  const edited = uncommittedAmong([...ends.values()], session.repos);
  return findings.map((finding) => {
    const end = ends.get(finding);
    return end === undefined || edited.has(end) ? finding : { ...finding, state: "outdated" };
  });
}

/** Of a file's permissions, git sees the executable bit alone. */
function hasMoved(finding: Finding): boolean {
  const { state, base, actual } = finding;
  if (!base || !isTied(finding) || state === "unlinked") return false;
  if (!sameContent(actual, base)) return true;
  return state === "ok" && isExecutable(modeOf(actual) ?? 0) !== isExecutable(base.mode ?? 0);
}

/** An edit of a source is saved for all its targets once it is the base of one. */
function savedElsewhere({ db }: Session, edited: readonly Finding[]): Finding[] {
  const saved = readBasesOfSources(
    db,
    edited.flatMap(({ entry }) => entry?.source ?? []),
  );
  return edited.filter(({ entry, actual }) =>
    saved
      .get(entry?.source ?? "")
      ?.some((base) => sameContent(actual, base) && base.mode === modeOf(actual)),
  );
}

/** Judges the one link that stands for a directory, given the findings of the files in it. */
export function judgeLinkedDirectory(
  session: Session,
  all: Wanted,
  entry: Entry,
  base: Base | undefined,
  members: readonly Finding[],
): Finding {
  const { inspector } = session;
  const { target: path, repo } = entry;
  const source = entry.source ?? path;
  try {
    new Bounds(session, all).check(entry);
    const onDisk = inspector.look(path);
    const isLinked = onDisk.kind === "symlink" && leadsTo(inspector, path, onDisk, source);
    const wanted = isLinked
      ? onDisk
      : symlinkTo(inspector.linkText(path, source, entry.relative ?? false));
    const isOneDirectory = inspector.locate(path) === inspector.locate(source);
    let state: State = classify({ wanted, base, actual: onDisk, rightKind: true });
    if (isOneDirectory) state = "ok";
    else if (onDisk.kind === "directory" && holdsOnly(path, members)) state = "unlinked";
    else if (state === "modified") state = "conflict";
    if (state === "conflict" && onDisk.kind === "directory") refuseOthersFiles(session, all, path);
    const sides = { onDisk, actual: onDisk, wanted, source: ABSENT };
    return { path, state, repo, entry, base, members, tie: "none", ...sides };
  } catch (error) {
    return errorAt(path, problemOf(error, path), repo, { entry, base });
  }
}

/** A directory that cannot give way because of dot's own files in it holds no edit to discard. */
function refuseOthersFiles({ db, inspector }: Session, all: Wanted, directory: Path): void {
  const other = [...all.entries.values()].find(
    ({ target, via }) => target !== directory && via !== directory && isWithin(target, directory),
  );
  if (other) {
    const message = `it cannot be one link, as ${other.repo} puts ${other.target} into it`;
    throw new DotError(
      "nested",
      message,
      "link each file instead, or drop one of the two from its repo",
    );
  }
  const leftover = [...readBases(db, [directory]).keys()].find(
    (path) =>
      path !== directory &&
      isWithin(path, directory) &&
      !all.entries.has(path) &&
      inspector.lstat(path),
  );
  if (leftover === undefined) return;
  const message = `it cannot become a link while it holds the leftover ${leftover}`;
  throw new DotError("in-the-way", message, "run `dot clean`, then `dot apply`");
}

/** Whether a real directory can give way to the link without losing anything of its own. */
function holdsOnly(directory: Path, members: readonly Finding[]): boolean {
  const spare = new Set(
    members
      .filter(({ state }) => state === "ok" || state === "unlinked" || state === "outdated")
      .map(({ path }) => path),
  );
  const { files, skipped, unreadable } = walk(directory, () => false);
  if (skipped.length + unreadable.length > 0) return false;
  return files.every((file) => spare.has(joinPath(directory, file)));
}
