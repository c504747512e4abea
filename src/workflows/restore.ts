import type { Context } from "../engine/context.js";
import { executePlan } from "../engine/execute/execute-plan.js";
import {
  contentAt,
  findHistoryTargets,
  type HistoryTarget,
  historyHint,
  loadVersion,
  type PastContent,
  requireHistoryTargets,
  versionAt,
} from "../engine/past-content.js";
import {
  asUnlinked,
  planDeploy,
  planWriteSource,
  type TargetWithBase,
} from "../engine/plan/deploy.js";
import { planReplace } from "../engine/plan/replace.js";
import { lastPartOf } from "../ledger/former-sources.js";
import { readVersions } from "../ledger/versions.js";
import { DotError, toProblem } from "../model/errors.js";
import { buildBase, type Finding, isLinked } from "../model/finding.js";
import { isSmallPart } from "../model/part.js";
import {
  baseRecord,
  buildPlan,
  type Change,
  type Result,
  type Step,
  skipFor,
} from "../model/plan.js";
import { shellPath } from "../model/shell-word.js";
import {
  ABSENT,
  asCopy,
  type Content,
  isContent,
  modeOf,
  type Snapshot,
  sameContent,
  sameSnapshot,
} from "../model/snapshot.js";
import { parseVersionSpec, type VersionSpec } from "../model/version-spec.js";
import type { Inspector } from "../system/inspector.js";
import { stat } from "../system/read.js";

/** Puts earlier versions back. Each counts as a local edit, so that no `apply` silently reverts it. */
export async function restore(
  context: Context,
  typed: readonly string[],
  at: string | undefined,
): Promise<Result> {
  const { wanted, paths, targets } = await findHistoryTargets(context, { paths: typed });
  requireHistoryTargets(paths, targets);
  const spec = at === undefined ? undefined : parseVersionSpec(at, Date.now());
  const steps = targets
    // The link of a linked directory has a history too, but it is the files that are meant.
    .filter(({ finding }) => (finding?.base?.method ?? finding?.entry?.origin.type) !== "directory")
    .map((target): Step => {
      try {
        const chosen = chooseVersion(context, target, spec);
        return chosen && isContent(chosen.snapshot)
          ? planRestore(context, target, chosen.snapshot, chosen)
          : undefined;
      } catch (error) {
        const problem = toProblem(error, target.path);
        if (target.named || problem.code === "usage") throw error;
        return skipFor(target.path, problem);
      }
    });
  return executePlan(context, buildPlan(steps), (path) => wanted.directoryModes.get(path)?.mode);
}

/**
 * The version to restore if the user names none: the latest that the disk does not hold. Below a
 * directory, only missing files are restored.
 */
function chooseVersion(
  context: Context,
  target: HistoryTarget,
  spec?: VersionSpec,
): PastContent | undefined {
  const { path, finding, named } = target;
  if (spec) return (named ? contentAt : versionAt)(context, target, spec);
  if (!named && (!finding || stat(path))) return undefined;
  const present = inspect(context.inspector, target).actual;
  const row = readVersions(context.ledger, path).find(
    ({ kind, hash, mode }) =>
      kind !== null && !(isContent(present) && hash === present.hash && mode === modeOf(present)),
  );
  if (row || !named) return row && loadVersion(context.ledger, target, row);
  throw new DotError("no-such-version", `${path} has no earlier version`, historyHint(target));
}

/** Where no repo wants a file, a link in its place is replaced like any other file. */
function inspect(inspector: Inspector, { path, finding }: HistoryTarget): TargetWithBase {
  if (finding?.partial || (finding?.entry && !finding.problem)) {
    return finding.linkKind === "wrong-target" && !stat(path)
      ? { ...finding, actual: ABSENT }
      : finding;
  }
  const onDisk = inspector.snapshot(path);
  return { onDisk, actual: onDisk, source: ABSENT, linkKind: "none" };
}

function planRestore(
  context: Context,
  target: HistoryTarget,
  stored: Content,
  { secret, version }: PastContent,
): Change | undefined {
  const { inspector } = context;
  const { path, finding } = target;
  // A version from git is the repo's content, so it is refused wherever the repo's files are.
  if (version === null && finding?.problem) throw DotError.from(finding.problem);
  const current = inspect(context.inspector, target);
  const replacesFile = !finding?.partial && current.onDisk.kind === "file";
  if (
    replacesFile &&
    isSmallPart((finding?.entry ?? finding?.base)?.part ?? lastPartOf(context.ledger, path))
  ) {
    const hint = `\`dot show ${shellPath(path)} --at <version>\` prints it`;
    throw new DotError(
      "unsupported",
      `${path}: its versions hold only a part of the file, and one would replace all of it`,
      hint,
    );
  }
  const entry = finding?.problem ? undefined : finding?.entry;
  const content = asCopy(stored, finding?.entry?.mode);
  if (sameSnapshot(current.actual, content)) return undefined;
  if (current.onDisk.kind === "directory") {
    const message = `${path}: a directory is in its place`;
    throw new DotError("in-the-way", message, "move it away, then run the command again");
  }

  if (entry?.origin.type === "file" && isLinked(current) && finding?.state !== "unlinked") {
    return { ...planWriteSource(inspector, entry, content, current, "restore"), records: [] };
  }
  if (
    entry &&
    entry.method !== "copy" &&
    !entry.linkedDirectory &&
    sameContent(content, current.source)
  ) {
    return planDeploy(inspector, entry, content, current, "restore");
  }
  return {
    path,
    action: "restore",
    effects: planReplace(inspector, path, asUnlinked(current), content),
    versions: { before: previousVersion(current), after: content },
    secret,
    ...asLocalEdit(finding, content),
  };
}

/** A dangling link to a lost repo is no version of the file. */
function previousVersion({ actual }: TargetWithBase): Snapshot {
  return actual.kind === "symlink" ? ABSENT : actual;
}

/**
 * A file that is restored to its base would show as outdated, so the base is set to the wanted
 * content. The file then shows as modified.
 */
function asLocalEdit(
  finding: Finding | undefined,
  content: Content,
): Pick<Change, "records" | "keeps"> {
  if (!finding?.entry || !finding.base) return { records: [] };
  const { path, entry, base, wanted } = finding;
  if (!isContent(wanted) || !sameContent(content, base) || sameContent(wanted, base)) {
    return { records: [baseRecord(path, base, { ...base, hasNewerVersion: true })] };
  }
  const moved = { ...buildBase(entry, wanted), hasNewerVersion: true };
  return { records: [baseRecord(path, base, moved)], keeps: [wanted] };
}
