import type { KnownDirectories } from "../disk/walk.js";
import type { Action, Entry, SourceEdit } from "../model/entry.js";
import type { Problem } from "../model/errors.js";
import type { Path } from "../model/paths.js";
import type { Host, Method, Repo } from "../model/repo.js";

/** One way to arrange a repo. A layout reads and proposes edits; it never writes. */
export interface Layout {
  /** Whether the repo looks like this layout. `config` is the user's `--config`. */
  recognises(path: Path, config: Path | null): boolean;
  /** The packages to register when the user names none; null for all. */
  defaultPackages?(repo: Repo): Promise<string[] | null>;
  /** Throws if the repo as a whole cannot be read; a fault in one file is that entry's alone. */
  read(repo: Repo, context: LayoutContext): Promise<Reading>;
}

export interface LayoutContext {
  readonly host: Host;
  /** `named` is false where the name is only the host's default, so the repo need not know it. */
  readonly profile: { readonly name: string; readonly named: boolean };
  /** Every registered repo, for rules that hold across them. */
  readonly repos: readonly Repo[];
  /** The one way to run anything of the repo. It throws unless the repo is trusted. */
  readonly shell: Shell;
  /** Throws if a file of the repo holds a git filter's stored form, or git's conflict markers. */
  requireContent(path: Path): void;
  /** For `walk`, which is then spared reading these. */
  readonly known?: KnownDirectories | undefined;
  /** Spares parsing a config that has not changed. The result must be JSON, RegExps apart. */
  remember<T>(name: string, text: string, parse: () => Promise<T>): Promise<T>;
}

export interface Shell {
  /** Runs a bash command in the repo, once however often it is asked for. */
  run(command: string, options?: ShellOptions): ShellResult;
}

export interface ShellOptions {
  readonly cwd?: Path;
  readonly env?: Readonly<Record<string, string>>;
  readonly input?: Buffer | string;
}

export interface ShellResult {
  readonly status: number;
  readonly stdout: Buffer;
  readonly stderr: string;
}

/** What a repo asks for on this host. */
export interface Reading {
  /** Of two entries for one target, the later wins. */
  readonly entries: readonly Entry[];
  /** Targets at and below which the repo's wishes cannot be told, such as an empty submodule. */
  readonly unknown: readonly { readonly path: Path; readonly problem: Problem }[];
  /** Directories in which a file that nobody owns is an orphan. */
  readonly whole: readonly Path[];
  readonly directoryModes: ReadonlyMap<Path, number>;
  /** Directories that must exist on this host, even when they are empty. */
  readonly directories?: readonly Path[];
  /** The profile that was read, and all that the repo defines. */
  readonly profile: string;
  readonly profiles: readonly string[];
  /** The profile after all that it includes; a later one's variant wins. */
  readonly chain?: readonly string[];
  /** The file that `dot edit` opens. It need not exist yet. */
  readonly manifest: Path | null;
  /** Every file that configures the repo, which `sync` commits along with the sources. */
  readonly configFiles: readonly Path[];
  /** Files that are committed too, but read only when something uses them, such as includes. */
  readonly supportFiles?: readonly Path[];
  readonly warnings: readonly string[];
  /** Whether a target is ignored or untracked: then it is neither leftover nor orphan. */
  ignores(target: Path, isDirectory: boolean): boolean;
  /** Every source in the repo, whichever profile or host uses it. */
  sources(): Path[];
  /** The target that the repo's config knows by this name, such as dotdrop's `f_vimrc`. */
  targetOfKey?(key: string): Path | undefined;
  /** Sources that nothing names, for any profile, where the layout can tell. */
  unused?(): Path[];
  /** Actions around every apply. `changes` says whether it writes a target of this repo. */
  beforeApply?(changes: boolean): Action[];
  afterApply?(changes: boolean): Action[];
  /** What only a trusted repo may do, in words: all its commands, whether or not this host would run them. */
  needsTrust?(): string[];
  /** Whether a source is kept out of git. */
  neverCommits?(source: Path): boolean;
  /** Where this layout keeps package lists; by default `_packages/<profile>/`. */
  readonly packageLists?: { readonly directory: Path; readonly format: "shallow-backup" };
  edit(): Promise<RepoEditor>;
}

/**
 * The way back, from targets to a repo. It gathers edits to the repo's configuration in memory;
 * the workflows move the sources. A method throws a `DotError` for what the layout cannot express.
 */
export interface RepoEditor {
  /** Takes in a path as the user named it: a file, or a directory to be tracked whole. */
  track(target: Path, options: TrackOptions): void;
  /** The entry for a file at or below a tracked path, given the edits so far. */
  entryFor(target: Path): Entry;
  /** As `Reading.ignores`, given the edits so far. */
  ignores?(target: Path, isDirectory: boolean): boolean;
  /** The entry of the directory link that would bring `target` along, if there is one. */
  linkedDirectoryOf?(target: Path): Entry | undefined;
  /** Lets a file or directory go. With `keep`, other hosts should keep their files. */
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
  /** The configuration files as they should be now; empty if nothing changed. */
  edits(): SourceEdit[];
}

export interface TrackOptions {
  readonly directory: boolean;
  readonly method?: Method | undefined;
  /** Link the directory itself rather than each file in it. */
  readonly linkDirectory?: boolean | undefined;
  readonly template?: boolean | undefined;
  readonly encrypt?: boolean | undefined;
  /** An age public key to add to those that encrypted files are for. */
  readonly recipient?: string | undefined;
  /** Store it as this profile's variant. */
  readonly profile?: string | undefined;
  /** Patterns, in gitignore syntax, to leave out of a directory for good. */
  readonly ignore?: readonly string[] | undefined;
  /** Where it belongs on each OS, by `process.platform`. */
  readonly targets?: Readonly<Record<string, Path>> | undefined;
}
