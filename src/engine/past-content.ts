import { type Committed, readCommits, sourceAt } from "../git/log.js";
import { lastSourcesOf } from "../ledger/former-sources.js";
import type { Ledger } from "../ledger/ledger.js";
import { pathsWithHistory, readVersions, type Version } from "../ledger/versions.js";
import { DotError } from "../model/errors.js";
import { type Finding, isEncrypted } from "../model/finding.js";
import { withExecutable } from "../model/mode.js";
import { comparePaths, isWithin, type Path } from "../model/paths.js";
import { shellPath } from "../model/shell-word.js";
import { ABSENT, type Content, isContent, modeOf, type Snapshot } from "../model/snapshot.js";
import { VERSION_SPEC_HINT, type VersionSpec } from "../model/version-spec.js";
import { newFileMode } from "../system/default-modes.js";
import { fileSnapshot, symlinkSnapshot } from "../system/hash.js";
import { loadContent } from "./blob-store.js";
import type { Context } from "./context.js";
import { notManaged, resolveTypedPath } from "./resolve-path.js";
import { readStatus, type Selection } from "./status/read-status.js";
import type { Wanted } from "./wanted/wanted.js";

/** A file whose history is asked for. It need not exist, or be managed, any more. */
export interface HistoryTarget {
  readonly path: Path;
  readonly finding: Finding | undefined;
  /** The user named this very file, and not a directory above it. */
  readonly named: boolean;
  /** For a file that is no longer managed: the source that it had. */
  readonly formerSource?: Path | null | undefined;
}

/** What a file held at some moment. */
export interface PastContent {
  /** Such as `version 3` or `commit 1a2b3c4`. */
  readonly label: string;
  readonly version: number | null;
  readonly at: number;
  readonly snapshot: Snapshot;
  readonly secret: boolean;
}

/** The files at and below the selection. This also records their current content as versions. */
export async function findHistoryTargets(
  context: Context,
  selection: Selection,
): Promise<{ wanted: Wanted; paths: readonly Path[]; targets: HistoryTarget[] }> {
  const options = { ...selection, lenient: true, orphans: false };
  const { wanted, paths, findings } = await readStatus(context, options);
  const managed = new Map(findings.filter((it) => it.entry ?? it.base).map((it) => [it.path, it]));
  const former = selection.repo
    ? []
    : paths.flatMap((path) => pathsWithHistory(context.ledger, path));
  const sources = lastSourcesOf(
    context.ledger,
    former.filter((path) => !managed.has(path)),
  );
  const targets = [...new Set([...managed.keys(), ...former])]
    .filter((path) => paths.length === 0 || paths.some((asked) => isWithin(path, asked)))
    .sort(comparePaths)
    .map((path) => ({
      path,
      finding: managed.get(path),
      named: paths.includes(path),
      formerSource: sources.get(path),
    }));
  return { wanted, paths, targets };
}

export function requireHistoryTargets(
  paths: readonly Path[],
  targets: readonly HistoryTarget[],
): void {
  const unknown = paths.find((asked) => !targets.some(({ path }) => isWithin(path, asked)));
  if (unknown !== undefined) throw notManaged(unknown);
}

/** The one file that a command about a single file was given. */
export async function findOneHistoryTarget(
  context: Context,
  typed: string,
): Promise<HistoryTarget> {
  const { paths, targets } = await findHistoryTargets(context, { paths: [typed] });
  const target = targets.find(({ named }) => named);
  if (target) return target;
  const path = paths[0] ?? resolveTypedPath(typed);
  if (targets.length === 0) throw notManaged(path);
  throw new DotError(
    "usage",
    `${path} is a directory`,
    `name a file in it: see \`dot list ${shellPath(path)}\``,
  );
}

/** What a file held at a version or time; undefined if its history does not reach back so far. */
export function versionAt(
  context: Context,
  target: HistoryTarget,
  spec: VersionSpec,
): PastContent | undefined {
  const versions = readVersions(context.ledger, target.path);
  const source = sourcePath(target);
  switch (spec.type) {
    case "version": {
      const version = versions.find(({ version }) => version === spec.number);
      if (version && target.named) return loadVersion(context.ledger, target, version);
      throw noSuchVersion(target, spec.number);
    }
    case "time": {
      const named = spec.revision && source && sourceAt(source, spec.revision, context.repos);
      if (named) return loadCommitAsTarget(target, named);
      const version = versions.find(({ at }) => at <= spec.at);
      if (version) return loadVersion(context.ledger, target, version);
      const commit = source && readCommits(source, context.repos).find(({ at }) => at <= spec.at);
      return commit ? loadCommitAsTarget(target, commit) : undefined;
    }
    case "revision": {
      const commit = source && sourceAt(source, spec.name, context.repos);
      if (commit) return loadCommitAsTarget(target, commit);
      if (!source && !target.named) return undefined;
      const message = `"${spec.name}" is no version, date, age or git revision of ${target.path}`;
      throw new DotError("no-such-version", message, VERSION_SPEC_HINT);
    }
  }
}

/** Like `versionAt`, but throws if the file had no content then. */
export function contentAt(
  context: Context,
  target: HistoryTarget,
  spec: VersionSpec,
): PastContent & { readonly snapshot: Content } {
  const found = versionAt(context, target, spec);
  if (found && isContent(found.snapshot)) {
    return { ...found, snapshot: found.snapshot };
  }
  throw new DotError(
    "no-such-version",
    found
      ? `${target.path} did not exist at ${found.label}`
      : `${target.path} has no version as old as that`,
    historyHint(target),
  );
}

export function loadVersion(ledger: Ledger, target: HistoryTarget, row: Version): PastContent {
  const { version, at, kind, hash, size, mode, blob } = row;
  const secret = row.secret || isEncrypted(target.finding ?? {});
  const about = { label: `version ${version}`, version, at, secret };
  if (kind === null || hash === null || size === null) return { ...about, snapshot: ABSENT };
  const snapshot =
    blob === null ? undefined : loadContent(ledger, { kind, hash, size, mode }, blob);
  if (snapshot) return { ...about, snapshot };
  const message = `the ledger no longer holds version ${version} of ${target.path}`;
  throw new DotError("no-such-version", message, historyHint(target));
}

/** The source as a commit has it, with the permissions that the target has or would get. */
export function loadCommit(
  { finding }: HistoryTarget,
  { commit, at, content }: Committed,
): PastContent {
  const secret = isEncrypted(finding ?? {});
  const about = { label: `commit ${commit.slice(0, 7)}`, version: null, at, secret };
  if (!content) return { ...about, snapshot: ABSENT };
  if (content.kind === "symlink")
    return { ...about, snapshot: symlinkSnapshot(content.bytes.toString()) };
  const mode = modeOf(finding?.actual ?? ABSENT) ?? newFileMode();
  return {
    ...about,
    snapshot: fileSnapshot(content.bytes, withExecutable(mode, content.executable)),
  };
}

/**
 * A commit as a version of the target. Git holds the source, so this works only if the target is a
 * plain copy of it.
 */
function loadCommitAsTarget(target: HistoryTarget, commit: Committed): PastContent {
  const origin = target.finding?.entry?.origin;
  if (
    origin?.type !== "generated" ||
    origin.isPlainText?.(commit.content?.bytes ?? Buffer.alloc(0))
  ) {
    return loadCommit(target, commit);
  }
  throw new DotError(
    "generated",
    `git has only the source that ${target.path} is made from, not what it held`,
    `choose a numbered version from \`dot history ${shellPath(target.path)}\``,
  );
}

export function sourcePath({ finding, formerSource }: HistoryTarget): Path | null {
  if (finding?.entry?.origin.type === "directory") return null;
  return finding?.entry?.source ?? finding?.base?.source ?? formerSource ?? null;
}

export function historyHint({ path }: HistoryTarget): string {
  return `\`dot history ${shellPath(path)}\` lists its versions`;
}

function noSuchVersion(target: HistoryTarget, number: number): DotError {
  if (target.named) {
    const message = `${target.path} has no version ${number}`;
    return new DotError("no-such-version", message, historyHint(target));
  }
  return new DotError(
    "usage",
    "each file counts its own versions, so a number needs a file",
    "name the file, or give --at a date, an age or a git revision",
  );
}
