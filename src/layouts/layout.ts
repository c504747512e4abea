import type { DownloadSettings, Listing } from "../model/download.js";
import type { Action, Entry, GitOrigin, Origin } from "../model/entry.js";
import type { Problem } from "../model/errors.js";
import type { FileMerger, SourceNaming } from "../model/merger.js";
import type { Network } from "../model/network.js";
import type { Path } from "../model/paths.js";
import type { Question } from "../model/question.js";
import type { Host, Repo } from "../model/repo.js";
import type { SecretCache } from "../model/secret-cache.js";
import type { CommandOptions, SetupStep } from "../model/setup.js";
import type { Value } from "../templates/options.js";
import type { RepoEditor } from "./repo-editor.js";
import type { ToolView } from "./tool-view.js";
import type { Variable } from "./variables.js";

/**
 * One way to arrange a repo. A layout reads, and proposes edits; it never writes. It needs only
 * `recognises` and `read`. Each other member is an ability that a layout may lack.
 */
export interface Layout {
  /**
   * Whether the repo looks like this layout. `config` is the user's `--config`: if it is set, judge
   * by that file. Otherwise answer false where `isMarkedAsMirror` holds.
   */
  recognises(path: Path, config: Path | null): boolean;
  /** Throws if the repo as a whole cannot be read. A fault in one file is an `unknown` origin. */
  read(repo: Repo, context: LayoutContext): Promise<LayoutResult>;

  /** Where the repo's manifest is, or may be. `edit` and `sync` ask when the repo cannot be read. */
  manifestPlaces?(repo: Repo): Path[];
  /** Where the layout's own tool looks for its repo. `dot init` puts a clone there, if it is free. */
  usualPlace?(): Path;
  /** The target to register when the user names none; by default home. */
  defaultTarget?(path: Path): Path;
  /** The packages to register when the user names none; null for all. */
  defaultPackages?(repo: Repo): Promise<string[] | null>;
  /** Loads a merger for the manifest, for when two hosts have changed it. By default its lines are merged. */
  manifestMerger?(): Promise<FileMerger>;
  /** Where the repo keeps package lists, and in which format. By default they are in `_packages/<profile>/`. */
  readonly packageLists?: { readonly directory: string; readonly format?: "shallow-backup" };
  /** Whether its manifest can hold any permissions. If not, dot keeps them in `.dot-modes`. */
  readonly storesModes?: boolean;
  /** Set if a source's name holds its settings. Its editor then has `entryToStore`. */
  readonly naming?: SourceNaming;
  /** Whether the repo has no source at all, although it has files. */
  isEmptied?(repo: Repo): boolean;
  /** How its templates print a variable, if not as dot's own do. */
  spellVariable?(name: string): string;
  /** Whether `--config` may be repeated. The further configs are in `repo.packages`. */
  readonly takesSeveralConfigs?: boolean;
  /** Whether `track --encrypt` works. */
  readonly canEncrypt?: boolean;
  /** Which `PartOptions` its editor takes. */
  readonly storesParts?: "all" | "create-only";
}

/** What `read` returns. `readRepo` gives a default to each member that is left out. */
export type LayoutResult = Pick<RepoContents, "entries"> & Partial<RepoContents>;

export interface LayoutContext {
  readonly host: Host;
  /** `named` is false where the name is only the host's default, so the repo need not know it. */
  readonly profile: { readonly name: string; readonly named: boolean };
  /** Every registered repo, for rules that hold across them. */
  readonly repos: readonly Repo[];
  /** The one way to run anything of the repo. It throws unless the repo is trusted. */
  readonly shell: Shell;
  /** The variables that `dot vars set` has stored. They outrank the repo's. */
  hostVariables(): Readonly<Record<string, Value>>;
  /**
   * Set while `dot init` makes anew each config that a template of the repo gives. The `typed`
   * variables then win over what that config says.
   */
  readonly renewal?: { readonly typed: readonly string[] } | undefined;
  readonly secretCache: SecretCache;
  /** Looking uses no network, so a layout asks this only within a fetch of `secretCache`. */
  network(): Promise<Network>;
  /** What git tracks, in a repo for which `isBare` holds. */
  workTree(): Promise<WorkTree>;
  /** Throws if a file of the repo holds a git filter's stored form, or git's conflict markers. */
  requireContent(path: Path): void;
  /** Why a file outside the repo may not be run: an untrusted repo has put it there. */
  whyUntrusted(file: Path): Promise<Problem | undefined>;
  /**
   * Caches the result of parsing a config, until its text changes. The result must be JSON, but may
   * hold RegExps.
   */
  cached<T>(name: string, text: string, parse: () => Promise<T>): Promise<T>;
}

export interface WorkTree {
  /** In git's order, without those that a sparse checkout or a mark keeps off the disk. */
  readonly files: readonly WorkTreeFile[];
  readonly submodules: readonly Path[];
  /** The files that a pull of dot's has dropped. Any other that git has let go of is the user's. */
  readonly dropped: ReadonlySet<Path>;
}

export interface WorkTreeFile {
  readonly path: Path;
  readonly origin: GitOrigin | Extract<Origin, { type: "unknown" }>;
  /** It is marked `skip-worktree` or `assume-unchanged`, so git overlooks its edits. */
  readonly isMarked: boolean;
}

export interface Shell {
  /** Runs a bash command in the repo, once however often it is asked for. */
  run(command: string, options?: ShellOptions): ShellResult;
}

export interface ShellOptions extends CommandOptions {
  readonly input?: Buffer | string;
  /** On a terminal, the command may ask the user, as a password manager does. */
  readonly mayAsk?: boolean;
}

export interface ShellResult {
  readonly status: number;
  readonly stdout: Buffer;
  readonly stderr: string;
}

/** What a repo asks for on this host. */
export interface RepoContents {
  /** Of two entries for one target, the later wins. */
  readonly entries: readonly Entry[];
  /** Paths at and below which dot cannot tell what the repo wants, such as an empty submodule. */
  readonly unknown: readonly UnknownArea[];
  /** Directories in which a file that nobody owns is an orphan. */
  readonly trackedDirectories: readonly Path[];
  /** Directories below a tracked one that are not tracked with it. */
  readonly looseDirectories?: readonly Path[];
  readonly directoryModes: ReadonlyMap<Path, number>;
  /** Directories that must exist on this host, even when they are empty. */
  readonly directories?: readonly Path[];
  /** Files and directories that must not exist on this host. */
  readonly absent?: readonly Path[];
  /** The profile that was read, and all that the repo defines. */
  readonly profile: string;
  readonly profiles: readonly string[];
  /** The profiles that the profile includes, and then itself. A later profile's variant wins. */
  readonly chain?: readonly string[];
  /** The file that `dot edit` opens. It need not exist yet. */
  readonly manifest: Path | null;
  /** Every file that configures the repo, which `sync` commits along with the sources. */
  readonly configFiles: readonly Path[];
  /** This host's config, where it is to be written from a template of the repo. It has an entry. */
  readonly generatedConfig?: Path | undefined;
  /** Files that are committed too, but read only when something uses them, such as includes. */
  readonly supportFiles?: readonly Path[];
  /** This host's private keys for the repo, beside dot's own. They are never tracked. */
  readonly keyFiles?: readonly Path[];
  readonly warnings: readonly string[];
  /** Whether a target is ignored or untracked: then it is neither leftover nor orphan. */
  ignores(target: Path, isDirectory: boolean): boolean;
  /** Whether a file that was its own source, and has no entry any more, is no leftover. */
  releases?(target: Path): boolean;
  /** Every source in the repo, whichever profile or host uses it. */
  sources(): Path[];
  /** The target that the repo's config knows by this name, such as dotdrop's `f_vimrc`. */
  targetOfKey?(key: string): Path | undefined;
  /** The target of a source that need not exist, where its place in the repo tells that. */
  targetOfSource?(source: Path): Path | undefined;
  /** Whether a file at this place, which need not exist, would be a source. */
  isSourcePlace?(path: Path): boolean;
  /** The files that hosts add lines to at the same time: in order, or at the end. */
  readonly lists?: readonly { readonly path: Path; readonly isSorted: boolean }[];
  /** The file that has its templates' data, if this host's variables have no effect on them. */
  readonly dataFile?: Path | undefined;
  /** Each ignore rule as the repo has it, with the directory for which it holds. */
  ignoreRules?(): { readonly directory: Path; readonly rule: string }[];
  /** Further files that nobody owns, and that the repo's own tool would delete. */
  orphans?(): Path[];
  /** Sources that nothing names, for any profile, where the layout can tell. */
  unused?(): Path[];
  /** The actions that run before every apply. */
  beforeApply?(): Action[];
  /**
   * The actions that run after every apply, or after one that wrote a file of this repo.
   * `executables` are the executable targets, of any repo, that the apply is about to write.
   */
  afterApply?(executables: readonly Path[]): {
    readonly always: Action[];
    readonly ifWritten?: Action[];
  };
  /**
   * Describes each command of the repo, whether or not this host would run it. Only a trusted repo
   * may run them.
   */
  needsTrust?(): string[];
  /** The variables that its templates can use, each with the definition that wins. */
  variables?(): Variable[];
  /** The variables that each host gives for itself. */
  questions?(): Question[];
  /** Whether what its templates have given so far may change when other targets are written. */
  readsTargets?(): boolean;
  /** The set-up steps for this host, in order. */
  steps?(): SetupStep[];
  readonly downloads?: Downloads | undefined;
  /** The SHA-256 of what the repo's own tool last wrote to a target, if it has noted that. */
  lastWrittenTo?(target: Path): Promise<string | undefined>;
  /** The repo as its own tool's commands show it. */
  view?(): Promise<ToolView>;
  /** Whether a read with leave to fetch may find more entries, although none is `unknown`. */
  readonly awaitsSecrets?: boolean | undefined;
  /** Whether a source is kept out of git. */
  neverCommits?(source: Path): boolean;
  /**
   * Opens the repo to add, rename or drop files, or to change their settings. By default that is
   * refused, and `save` can only write an edit into a source that exists.
   */
  edit(): Promise<RepoEditor>;
}

export interface UnknownArea {
  readonly path: Path;
  readonly problem: Problem;
  /** Where the targets cannot be named: any former target of a source at or below this is unknown. */
  readonly source?: Path | undefined;
  /** The repo's sources there are known, so a file can still be tracked. */
  readonly isOnlyDownloads?: boolean;
}

/** What a repo asks to have downloaded. The engine turns each request into entries. */
export interface Downloads {
  /** The file that holds the pins. It need not exist yet. */
  readonly lock: Path;
  readonly requests: readonly DownloadRequest[];
  /** Whether any host may ask for this URL. Other pins are dropped when the lock is written. */
  mayUse(url: string): boolean;
}

export interface DownloadRequest {
  readonly target: Path;
  /** Whether the target is a directory of files, and not one file. */
  readonly isDirectory: boolean;
  /** Throws if it cannot be told what this host is to download. */
  describe(): DownloadSettings | Promise<DownloadSettings>;
  /** Takes the place of `strip` and `member`, for an archive with a recipe. `root` holds its files. */
  choose?(listing: Listing, root: Path): Chosen;
  /** The entry for the target, or for a file below it; undefined if the repo leaves that out. */
  entryFor(target: Path, origin: Origin): Entry | undefined;
}

/** What is wanted of an archive. */
export interface Chosen {
  readonly files: readonly ChosenFile[];
  /** Each must exist, even when it is empty. In a `whole` one, another file is an orphan. */
  readonly directories: readonly { path: Path; mode: number; isWhole: boolean }[];
}

export interface ChosenFile {
  /** Its name in the store. */
  readonly stored: string;
  /** Its name below the target; empty where the target is the file itself. */
  readonly name: string;
  /** Exact permissions, for a file that is no link. */
  readonly mode?: number | undefined;
  /** Why it may not be deployed. */
  readonly problem?: Problem | undefined;
}
