import type { Entry } from "./entry.js";
import type { Problem } from "./errors.js";
import type { HostConflict } from "./host-conflict.js";
import { isWider } from "./mode.js";
import type { Part } from "./part.js";
import type { Path } from "./paths.js";
import type { Method } from "./repo.js";
import type { SecretKey } from "./secret-cache.js";
import { type Content, type Fingerprint, modeOf, type Snapshot, sameContent } from "./snapshot.js";
import type { State } from "./state.js";

/** What the ledger recorded when disk and repo last agreed on a target. */
export interface Base extends Fingerprint {
  readonly mode: number | null;
  readonly repo: string;
  readonly source: Path | null;
  /** `directory` marks the one link that stands for a whole linked directory. */
  readonly method: Method | "directory";
  readonly secret: boolean;
  /** Whether a version other than this one has been seen since. */
  readonly hasNewerVersion: boolean;
  /** Set if the content is only a part of the target. */
  readonly part?: Part | undefined;
}

/** What the ledger knows of a directory. */
export interface DirectoryRecord {
  /** Only a directory that dot made is ever a leftover. */
  readonly made: boolean;
  /** Its permissions when disk and manifest last agreed. */
  readonly mode: number | null;
}

/** How a target on disk is joined to a source. */
type LinkKind =
  | "none"
  | "symlink"
  | "hardlink"
  /** A linked directory above it leads into the repo: target and source are one file. */
  | "parent"
  /** A symlink to another file, such as its former source. */
  | "wrong-target";

/** The state of one target, with all that was read to classify it. */
export interface Finding {
  readonly path: Path;
  readonly state: State;
  readonly repo: string | null;
  /** Undefined for a path that no repo wants, and for a directory's permissions. */
  readonly entry?: Entry | undefined;
  readonly base?: Base | undefined;
  readonly directory?: DirectoryRecord | undefined;
  /** What stands at the path itself. */
  readonly onDisk: Snapshot;
  /** The same, seen through a link to a source. */
  readonly actual: Snapshot;
  /** What `apply` would put there, with the permissions it would give. */
  readonly wanted: Snapshot;
  /** What stands at the entry's source. */
  readonly source: Snapshot;
  readonly linkKind: LinkKind;
  /** For a linked directory: the findings of the files below it. */
  readonly members?: readonly Finding[] | undefined;
  /**
   * The target's base under its former spelling, where the repo has renamed it, as from Keys to
   * keys.
   */
  readonly formerSpelling?: { readonly path: Path; readonly base: Base } | undefined;
  /** For a leftover: its source is still in the repo, but no longer meant for this host. */
  readonly excludedHere?: boolean | undefined;
  /** For a leftover: a manifest says that it must not be there. */
  readonly isBanned?: boolean | undefined;
  /** Set where only a part of the target is managed. `onDisk` and `actual` are then that part. */
  readonly partial?: PartFinding | undefined;
  /** Why nothing can be done with the target. The state is `error`, unless it `awaitsFetch`. */
  readonly problem?: Problem | undefined;
  /** What the wanted content has taken from the secret cache. */
  readonly cachedSecrets?: ReadonlySet<SecretKey["type"]> | undefined;
  /**
   * For a `conflict` with another host. `localState` is how the target stands with this host's
   * source.
   */
  readonly hostConflict?: (HostConflict & { readonly localState: State }) | undefined;
}

export interface PartFinding {
  /** The file with all that it holds. */
  readonly whole: Snapshot;
  /** The base, in a form that differs from wanted and actual only where the part does. */
  readonly agreed: Buffer | undefined;
  /** The keys or blocks that differ; for a leftover, those that were dropped. */
  readonly keys: readonly string[];
  /** Whether a dropped key has another value than the repo last had. */
  readonly isLeftoverEdited: boolean;
}

export type HostConflictFinding = Finding & {
  readonly hostConflict: NonNullable<Finding["hostConflict"]>;
};

export function isHostConflict(finding: Finding): finding is HostConflictFinding {
  return finding.hostConflict !== undefined;
}

export function isEncrypted({ entry, base }: Pick<Finding, "entry" | "base">): boolean {
  if (entry?.origin.type === "generated") return entry.origin.by === "encrypted";
  return entry && entry.origin.type !== "unknown" ? false : (base?.secret ?? false);
}

/** Whether the wanted content needs a download or a secret that only `apply` may fetch. */
export function awaitsFetch({ problem }: Pick<Finding, "problem">): boolean {
  return problem?.code === "not-fetched";
}

/** Whether the file came with a download that is to be fetched anew. That download's own finding speaks for it. */
export function isInUnfetchedDirectory(finding: Finding): boolean {
  return awaitsFetch(finding) && !finding.entry && finding.base !== undefined;
}

/** Whether an edit of the target is an edit of its source. */
export function isLinked({ linkKind }: Pick<Finding, "linkKind">): boolean {
  return linkKind === "symlink" || linkKind === "hardlink" || linkKind === "parent";
}

/**
 * Whether the target links to a source that is itself a relative link, and so cannot be copied
 * elsewhere.
 */
export function linksToRelativeLink({
  linkKind,
  source,
}: Pick<Finding, "linkKind" | "source">): boolean {
  return linkKind === "symlink" && source.kind === "symlink" && !source.to.startsWith("/");
}

/** Whether the permissions were changed on this disk since the base. */
export function isLocalChmod(finding: Finding): boolean {
  const { state, base, directory, actual } = finding;
  // If a linked file has new content that is not a local edit, git wrote it, and git changed the
  // mode.
  if (state === "mode" && base && isLinked(finding) && !sameContent(actual, base)) return false;
  const agreed = base?.mode ?? directory?.mode ?? null;
  return agreed !== null && agreed !== modeOf(actual);
}

/** Whether others may do more than the manifest allows. `apply` corrects that without `--force`. */
export function isTooPermissive({ entry, actual, wanted }: Finding): boolean {
  const limit = entry ? (entry.mode ?? null) : modeOf(wanted);
  return limit !== null && isWider(modeOf(actual) ?? 0, limit);
}

/** Whether a directory stands where the repo has a file or a link. */
export function becameDirectory({ state, entry, members, actual }: Finding): boolean {
  return (
    state === "conflict" &&
    actual.kind === "directory" &&
    !!entry &&
    !entry.linkedDirectory &&
    !members
  );
}

/** The names of the keys or blocks that have drifted. An encrypted file's are part of its secret. */
export function changedKeys(finding: Finding): readonly string[] {
  return (finding.state !== "ok" && !isEncrypted(finding) && finding.partial?.keys) || [];
}

export function isEditedLeftover({ actual, base, partial }: Finding): boolean {
  if (partial) return partial.isLeftoverEdited;
  return base !== undefined && !sameContent(actual, base);
}

/** The base to record once disk and repo agree on `content`. */
export function buildBase(entry: Entry, content: Content): Base {
  return {
    kind: content.kind,
    hash: content.hash,
    size: content.size,
    mode: modeOf(content),
    repo: entry.repo,
    source: entry.source,
    method: entry.origin.type === "directory" ? "directory" : entry.method,
    secret: isEncrypted({ entry }),
    hasNewerVersion: false,
    part: entry.part,
  };
}

/** Whether applying would replace a change that the user made on this host. */
export function isLocalEdit(finding: Finding): boolean {
  if (finding.state === "mode") return isLocalChmod(finding) && !isTooPermissive(finding);
  return finding.state === "conflict" || finding.state === "modified";
}
