import type { Path } from "./paths.js";
import type { Content } from "./snapshot.js";

/** A source that this host and another both changed. The repo's file holds this host's version. */
export interface HostConflict {
  /** Where one side has a directory, the conflict covers all that is below it. */
  readonly source: Path;
  readonly isSubmodule: boolean;
  /** git's id of the other host's file; undefined where that host has none at the source. */
  readonly theirVersion: string | undefined;
  /** Deleting this file marks the conflict as resolved. */
  readonly openRecord: Path;
  /** While this file exists, `sync` commits the resolved source. */
  readonly dueRecord: Path;
  /** What both hosts started from, if that was a file. */
  readBase(): Buffer | undefined;
  /** The other host's files at and below the source. None if it deleted the source. */
  readTheirs(): Map<Path, Content>;
}

export function hostConflictSkip(path: Path): { path: Path; reason: string; hint: string } {
  return {
    path,
    reason: "conflict: changed here and on another host",
    hint: "`dot merge <file>` joins the two; `dot sync --prefer local` keeps this host's, `dot sync --prefer remote` the other's",
  };
}
