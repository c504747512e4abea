import { readBases } from "../../ledger/bases.js";
import type { Ledger } from "../../ledger/ledger.js";
import { readBasesOfSources } from "../../ledger/source-bases.js";
import type { Entry } from "../../model/entry.js";
import { DotError, toProblem } from "../../model/errors.js";
import { type Base, type Finding, isLinked } from "../../model/finding.js";
import { isExecutable } from "../../model/mode.js";
import { isWithin, joinPath, type Path } from "../../model/paths.js";
import type { Repo } from "../../model/repo.js";
import { ABSENT, modeOf, sameContent } from "../../model/snapshot.js";
import { classify, type State } from "../../model/state.js";
import { symlinkSnapshot } from "../../system/hash.js";
import { realPath } from "../../system/read.js";
import { walk } from "../../system/walk.js";
import { loadContent } from "../blob-store.js";
import type { Context } from "../context.js";
import type { Wanted } from "../wanted/wanted.js";
import { errorFinding } from "./error-finding.js";
import { leadsTo } from "./inspect-target.js";
import { TargetGuard } from "./target-guard.js";

/**
 * A linked target and its source are the same bytes, so git has to say which side changed: what it
 * has committed came from the repo, and anything else is a local edit.
 */
export async function withLinkedEdits(context: Context, findings: Finding[]): Promise<Finding[]> {
  const changed = findings.filter(hasChanged);
  if (changed.length === 0) return findings;
  const { uncommittedAmong } = await import("../../git/status.js");
  const uncommitted = uncommittedAmong(
    changed.flatMap(({ entry }) => entry?.source ?? []),
    context.repos,
  );
  const edited = new Set(
    changed.filter(({ entry }) => entry?.source && uncommitted.has(entry.source)),
  );
  for (const finding of savedElsewhere(context.ledger, [...edited])) edited.delete(finding);
  return findings.map((finding) => {
    const { base, actual } = finding;
    if (!base || !edited.has(finding) || finding.entry?.ignoresLocalEdits) return finding;
    const state = classify({ wanted: base, base, actual, rightKind: true });
    return { ...finding, state, wanted: loadContent(context.ledger, base) ?? finding.wanted };
  });
}

/**
 * One of dot's links may still lead to a former source, in this repo or another. What git has
 * committed there is not a local edit.
 */
export async function withFormerSources(
  repos: readonly Repo[],
  all: Wanted,
  findings: Finding[],
): Promise<Finding[]> {
  const ends = new Map<Finding, Path>();
  for (const finding of findings) {
    const isEdit = finding.state === "conflict" || finding.state === "modified";
    const end =
      isEdit && finding.actual.kind === "file" && !isLinked(finding) && realPath(finding.path);
    if (end && all.own.repoAt(end)) ends.set(finding, end);
  }
  if (ends.size === 0) return findings;
  const { uncommittedAmong } = await import("../../git/status.js");
  const edited = uncommittedAmong([...ends.values()], repos);
  return findings.map((finding) => {
    const end = ends.get(finding);
    return end === undefined || edited.has(end) ? finding : { ...finding, state: "outdated" };
  });
}

/**
 * Whether a file has changed as git sees it. Of the permissions, git sees only the executable bit.
 */
function hasChanged(finding: Finding): boolean {
  const { state, base, actual } = finding;
  if (!base || !isLinked(finding) || state === "unlinked") return false;
  if (!sameContent(actual, base)) return true;
  return state === "ok" && isExecutable(modeOf(actual) ?? 0) !== isExecutable(base.mode ?? 0);
}

/** An edit of a source counts as saved for all its targets once it is the base of one of them. */
function savedElsewhere(ledger: Ledger, edited: readonly Finding[]): Finding[] {
  const saved = readBasesOfSources(
    ledger,
    edited.flatMap(({ entry }) => entry?.source ?? []),
  );
  return edited.filter(({ entry, actual }) =>
    saved
      .get(entry?.source ?? null)
      ?.some((base) => sameContent(actual, base) && base.mode === modeOf(actual)),
  );
}

/** Classifies the link that stands for a directory, given the findings of the files in it. */
export function classifyLinkedDirectory(
  context: Context,
  all: Wanted,
  entry: Entry,
  base: Base | undefined,
  members: readonly Finding[],
): Finding {
  const { inspector } = context;
  const { target: path, repo } = entry;
  const source = entry.source ?? path;
  try {
    new TargetGuard(context, all).check(entry);
    const onDisk = inspector.snapshot(path);
    const leadsToSource = onDisk.kind === "symlink" && leadsTo(inspector, path, onDisk, source);
    const wanted = leadsToSource
      ? onDisk
      : symlinkSnapshot(inspector.linkText(path, source, entry.relative ?? false));
    const isOneDirectory = inspector.locate(path) === inspector.locate(source);
    let state: State = classify({ wanted, base, actual: onDisk, rightKind: true });
    if (isOneDirectory) state = "ok";
    else if (onDisk.kind === "directory" && holdsOnly(path, members)) state = "unlinked";
    else if (state === "modified") state = "conflict";
    if (state === "conflict" && onDisk.kind === "directory") refuseOthersFiles(context, all, path);
    const sides = { onDisk, actual: onDisk, wanted, source: ABSENT };
    return { path, state, repo, entry, base, members, linkKind: "none", ...sides };
  } catch (error) {
    return errorFinding(path, toProblem(error, path), repo, { entry, base });
  }
}

/**
 * A directory that holds dot's own files cannot be replaced by a link. That is an error, not an
 * edit to discard.
 */
function refuseOthersFiles(
  { ledger, inspector }: Pick<Context, "ledger" | "inspector">,
  all: Wanted,
  directory: Path,
): void {
  const other = [...all.entries.values()].find(
    ({ target, linkedDirectory }) =>
      target !== directory && linkedDirectory !== directory && isWithin(target, directory),
  );
  if (other) {
    const message = `it cannot be one link, as ${other.repo} puts ${other.target} into it`;
    throw new DotError(
      "nested",
      message,
      "link each file instead, or drop one of the two from its repo",
    );
  }
  const leftover = [...readBases(ledger, [directory]).keys()].find(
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

/** Whether a real directory can be replaced by the link without losing any file. */
function holdsOnly(directory: Path, members: readonly Finding[]): boolean {
  const replaceable = new Set(
    members
      .filter(({ state }) => state === "ok" || state === "unlinked" || state === "outdated")
      .map(({ path }) => path),
  );
  const { files, skipped, unreadable } = walk(directory, () => false);
  if (skipped.length + unreadable.length > 0) return false;
  return files.every((file) => replaceable.has(joinPath(directory, file)));
}
