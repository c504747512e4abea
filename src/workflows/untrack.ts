import { loadBytes } from "../engine/blob-store.js";
import type { Context } from "../engine/context.js";
import { executePlan } from "../engine/execute/execute-plan.js";
import { planEmptySourceDirectories, planRemoval } from "../engine/plan/empty-directories.js";
import { indexRecords } from "../engine/plan/index-records.js";
import { RepoEditors } from "../engine/plan/repo-editors.js";
import { planUnlink } from "../engine/plan/unlink.js";
import { notManaged } from "../engine/resolve-path.js";
import { inspectTarget } from "../engine/status/inspect-target.js";
import { readStatus, type Selection, type Status } from "../engine/status/read-status.js";
import { selectedRepoName } from "../engine/wanted/open-repos.js";
import type { Wanted } from "../engine/wanted/wanted.js";
import { readBasesAt } from "../ledger/bases.js";
import { DotError } from "../model/errors.js";
import { type Base, type Finding, isEncrypted } from "../model/finding.js";
import { isSmallPart } from "../model/part.js";
import { PathScope } from "../model/path-scope.js";
import { isWithin, type Path } from "../model/paths.js";
import { baseRecord, type Change, type Result, replacement } from "../model/plan.js";
import { shellPath } from "../model/shell-word.js";
import { ABSENT, isContent } from "../model/snapshot.js";
import type { Inspector } from "../system/inspector.js";
import { lstat } from "../system/read.js";

export interface UntrackOptions extends Selection {
  /** Delete the target too, and let it become a leftover on other hosts. */
  readonly delete?: boolean | undefined;
}

/** Stops managing files: their sources go, real files stay in place, and so does their history. */
export function untrack(context: Context, options: UntrackOptions): Promise<Result> {
  return context.exclusive(async () => {
    const only = selectedRepoName(context, options.repo);
    const found = await readStatus(context, { paths: options.paths, orphans: false });
    const { wanted, paths } = found;
    const findings: Finding[] = [];
    for (const finding of found.findings)
      findings.push(await ofOneRepo(context, wanted, finding, only));
    const isAsked = (repo: string | null): boolean => only === undefined || repo === only;
    const managed = managedIn({ ...found, findings: findings.filter(({ repo }) => isAsked(repo)) });
    const editors = new RepoEditors(wanted);
    for (const path of paths) {
      const repos = new Set(managed.flatMap((it) => (isWithin(it.path, path) && it.repo) || []));
      const whole = wanted.trackedDirectories.get(path);
      if (whole && isAsked(whole)) repos.add(whole);
      for (const [directory, repo] of wanted.requiredDirectories) {
        if (isWithin(directory, path) && isAsked(repo)) repos.add(repo);
      }
      if (repos.size === 0) throw notManaged(path);
      for (const repo of repos) (await editors.open(repo)).untrack(path, { keep: !options.delete });
    }

    const changes = planUntrack(context, wanted, managed, editors, options);
    const result = await executePlan(context, { changes, skipped: [], atomic: true });
    for (const { path, repo } of managed) {
      const next = wanted.shadowed.get(path)?.find((entry) => entry.repo !== repo);
      if (next && next.part?.type !== "blocks")
        context.reporter.note(`the repo ${next.repo} has ${path} too, and now manages it`);
    }
    return result;
  });
}

/** Where several repos have a block in one file, the finding for the block of the named repo, or of the last. */
async function ofOneRepo(
  { ledger }: Context,
  wanted: Wanted,
  finding: Finding,
  name: string | undefined,
): Promise<Finding> {
  const { path, onDisk, partial } = finding;
  const part = finding.entry?.part;
  if (part?.type !== "blocks" || !partial) return finding;
  const entry = wanted
    .layersOf(path)
    .find((it) => (name === undefined || it.repo === name) && it.part?.type === "blocks");
  if (!entry) return finding;
  const { partSnapshot } = await import("../engine/status/classify-parts.js");
  const format = await (await import("../formats/parts/formats.js")).formatOfPart(part, path);
  const own =
    onDisk.kind === "file"
      ? format.copy(Buffer.alloc(0), await loadBytes(ledger, onDisk), [[entry.repo]])
      : undefined;
  return { ...finding, repo: entry.repo, entry, onDisk: partSnapshot(own, partial.whole, part) };
}

/** The changes that end the management of these files, with the edits that the editors hold. */
export function planUntrack(
  context: Context,
  wanted: Wanted,
  leaving: readonly Finding[],
  editors: RepoEditors,
  options: Pick<UntrackOptions, "delete"> = {},
): Change[] {
  const { ledger, inspector, repos } = context;
  // Reading the status may just have recorded bases that its findings do not show.
  const bases = readBasesAt(
    ledger,
    leaving.map(({ path }) => path),
  );
  const removals = planSourceRemovals(inspector, wanted, leaving, editors);
  const changes = [
    ...leaving.map((it) =>
      (options.delete ? planDelete : planKeep)(context, it, bases.get(it.path)),
    ),
    ...editors.changes(context, removals),
    ...removals,
  ];
  return [...changes, ...planEmptySourceDirectories(inspector, repos, changes)];
}

/**
 * The managed files at and below the paths. A linked directory is included completely or not at
 * all.
 */
export function managedIn({ findings, paths }: Status): Finding[] {
  const scope = new PathScope(paths);
  return findings.filter(({ path, entry, base }) => {
    if (!scope.has(path)) return false;
    if (entry?.linkedDirectory === undefined || scope.has(entry.linkedDirectory))
      return entry !== undefined || base !== undefined;
    throw new DotError(
      "linked-directory",
      `${path} comes with ${entry.linkedDirectory}, which is linked as a whole`,
      `name that directory, or first run \`dot track --method symlink ${shellPath(entry.linkedDirectory)}\` to link each file`,
    );
  });
}

function planKeep(context: Context, finding: Finding, base: Base | undefined): Change {
  const { path, entry, members } = finding;
  const change = {
    path,
    action: "untrack",
    records: [baseRecord(path, base, null)],
    secret: isEncrypted(finding),
  };
  if (!members)
    return {
      ...change,
      effects: planUnlink(context, path, entry?.source ?? base?.source ?? null, base),
    };
  // Writing the files turns the link into a directory. If there are none, the link is removed.
  const isEmptyLink = members.length === 0 && finding.onDisk.kind === "symlink";
  return { ...change, effects: isEmptyLink ? [planRemoval(context.inspector, path)] : [] };
}

function planDelete(
  { inspector }: Pick<Context, "inspector">,
  finding: Finding,
  base: Base | undefined,
): Change {
  const { path, entry } = finding;
  if (finding.problem && isSmallPart((entry ?? base)?.part)) throw DotError.from(finding.problem);
  const { onDisk, actual, linkKind } = finding.partial
    ? finding
    : inspectTarget(inspector, path, entry?.source ?? base?.source ?? null, base);
  // Below a linked directory, removing the source removes the file.
  const stands = isContent(onDisk) && linkKind !== "parent";
  return {
    path,
    action: finding.partial ? "remove" : "delete",
    effects: stands ? [replacement(path, onDisk, ABSENT)] : [],
    records: [baseRecord(path, base, null)],
    versions: { before: actual, after: ABSENT },
    secret: isEncrypted(finding),
  };
}

/** Removes the sources of these findings, except where another target comes from the same one. */
export function planSourceRemovals(
  inspector: Inspector,
  wanted: Wanted,
  leaving: readonly Finding[],
  editors: RepoEditors,
): Change[] {
  const targets = new Set(leaving.map(({ path }) => path));
  const seen = new Set<Path | null>();
  for (const { target, source } of wanted.entries.values())
    if (!targets.has(target)) seen.add(source);
  return leaving.flatMap(({ path, entry }): Change | [] => {
    if (entry?.origin.type === "git")
      return { path, action: null, effects: [], records: indexRecords(entry, null) };
    const source = entry?.source;
    if (!source || seen.has(source) || editors.stillUse(source)) return [];
    seen.add(source);
    const stats = lstat(source);
    if (!stats || stats.isDirectory()) return [];
    return { path: source, action: null, effects: [planRemoval(inspector, source)], records: [] };
  });
}
