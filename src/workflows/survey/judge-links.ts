import { symlinkTo } from "../../disk/hash.js";
import { walk } from "../../disk/walk.js";
import { readBasesOfSources } from "../../ledger/source-bases.js";
import type { Entry } from "../../model/entry.js";
import { problemOf } from "../../model/errors.js";
import { type Base, type Finding, isTied } from "../../model/finding.js";
import { isExecutable } from "../../model/mode.js";
import { joinPath, type Path } from "../../model/paths.js";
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
    const sides = { onDisk, actual: onDisk, wanted, source: ABSENT };
    return { path, state, repo, entry, base, members, tie: "none", ...sides };
  } catch (error) {
    return errorAt(path, problemOf(error, path), repo, { entry, base });
  }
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
