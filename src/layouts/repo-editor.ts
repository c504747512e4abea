import type { Entry, SourceEdit } from "../model/entry.js";
import type { FormatName } from "../model/part.js";
import type { Path } from "../model/paths.js";
import type { Method } from "../model/repo.js";

/**
 * Edits a repo's configuration for `track`, `save`, `mv` and `untrack`. It gathers the edits in
 * memory, and the workflows move the sources. A method throws a `DotError` for what the layout
 * cannot express.
 */
export interface RepoEditor {
  /**
   * Starts to manage a path as the user named it: a file, or a directory with all that it holds.
   */
  track(target: Path, options: TrackOptions): void;
  /** The entry for a file at or below a tracked path, given the edits so far. */
  entryFor(target: Path): Entry;
  /**
   * For a layout that keeps settings in its sources' names: the entry that can hold this content,
   * with the nearest mode that it can have. The workflow renames the source.
   */
  entryToStore?(entry: Entry, content: StoredContent): Entry;
  /** Writes an ignore rule, or takes it out again. The workflow lets go of the files that it matches. */
  setIgnored?(rule: IgnoreRule, isIgnored: boolean): void;
  /** Leaves these keys of a file to each host, or shares them again. */
  setLocalKeys?(target: Path, keys: readonly string[], areLocal: boolean): void;
  /** As `RepoContents.ignores`, given the edits so far. */
  ignores?(target: Path, isDirectory: boolean): boolean;
  /** The entry of the directory link that would bring `target` along, if there is one. */
  linkedDirectoryEntry?(target: Path): Entry | undefined;
  /** Stops managing a file or directory. With `keep`, other hosts should keep their files. */
  untrack(target: Path, options: { readonly keep: boolean }): void;
  /** Whether a source is still needed after `untrack` or `rename`, as by another profile. */
  stillUses?(source: Path): boolean;
  /** Renames a file or directory, with its settings. `entryFor` then gives the new sources. */
  rename(from: Path, to: Path): void;
  /** Records exact permissions of a file or directory; `null` drops them. Returns false if it cannot. */
  setMode(target: Path, mode: number | null): boolean;
  /** Records a directory that must exist even when it is empty, where the layout can. */
  addDirectory?(target: Path, mode: number | undefined): void;
  /** Describes a symlink in the configuration, in place of a source; `null` undoes that. Returns false if it cannot. */
  setLink?(target: Path, to: string | null): boolean;
  /** Notes that the user accepts a secret in this file, where the layout can. */
  allowSecret?(target: Path): void;
  /** The public keys that encrypted sources are for, given the edits so far. */
  recipients?(): readonly string[];
  /** The comment that the manifest has beside a recipient, outside the key's own text. */
  recipientComment?(recipient: string): string | undefined;
  setRecipients?(recipients: readonly string[]): void;
  /** Every encrypted source, whichever profile or host uses it. Throws if some cannot be listed. */
  encryptedSources?(): Path[];
  /** The configuration files as they should be now; empty if nothing changed. */
  edits(): SourceEdit[];
  /** The sources that move with a renamed directory. A workflow's own plan for a path wins. */
  moves?(): SourceMove[];
}

/** A file, a link or an empty directory of a repo gets another place. */
export interface SourceMove {
  readonly from: Path;
  readonly to: Path;
}

export type StoredContent =
  | { readonly kind: "file"; readonly mode: number; readonly isBlank: boolean }
  | { readonly kind: "symlink" };

export type IgnoreRule =
  /** This very file, or this directory with all that it holds. */
  | { readonly type: "path"; readonly path: Path }
  /** A pattern in gitignore syntax. One that starts with a slash is anchored at the repo's target. */
  | { readonly type: "pattern"; readonly pattern: string };

/** Which part of a file to manage; by default all of it. */
export interface PartOptions {
  readonly part?: "keys" | "block" | undefined;
  readonly compare?: "keys" | "bytes" | undefined;
  readonly localKeys?: readonly string[] | undefined;
  readonly format?: FormatName | undefined;
  readonly createOnly?: boolean | undefined;
}

export interface TrackOptions extends PartOptions {
  readonly directory: boolean;
  readonly method?: Method | undefined;
  /** Link the directory itself rather than each file in it. */
  readonly linkDirectory?: boolean | undefined;
  /** The repo's own tool is to delete the files of this directory that the repo does not have. */
  readonly exact?: boolean | undefined;
  readonly template?: boolean | undefined;
  readonly encrypt?: boolean | undefined;
  /** An age public key to add to those that encrypted files are for. */
  readonly recipient?: string | undefined;
  /** Store it as this profile's variant. */
  readonly profile?: string | undefined;
  /** Patterns, in gitignore syntax, for the files of a directory that are never tracked. */
  readonly ignore?: readonly string[] | undefined;
  /** Where it belongs on each OS, by `process.platform`. */
  readonly targets?: Readonly<Record<string, Path>> | undefined;
}
