import type { Problem } from "./errors.js";
import { isExecutable, sourceMode, withExecutable } from "./mode.js";
import type { Part } from "./part.js";
import type { Path } from "./paths.js";
import type { Method } from "./repo.js";
import type { Content, Fingerprint } from "./snapshot.js";

/** One target that a repo asks for on this host. */
export interface Entry {
  readonly target: Path;
  readonly repo: string;
  /** The file in the repo that it comes from. A `concat`, a `link` or a download has none. */
  readonly source: Path | null;
  readonly origin: Origin;
  /** Only a `file` or a `directory` origin can be linked; the others say `copy`. */
  readonly method: Method;
  /** Write a symlink's text relative to the target. Either form counts as linked. */
  readonly relative?: boolean | undefined;
  /**
   * If the source is a working relative symlink, link to the source: the symlink's text is valid
   * only in the repo. With `always`, an absolute one is linked to as well.
   */
  readonly linksToLinks?: boolean | "always" | undefined;
  /** The target of the linked directory that holds this file. */
  readonly linkedDirectory?: Path | undefined;
  /** Exact permissions. Without them, only the source's executable bit is deployed. */
  readonly mode?: number | undefined;
  /** The source's name gives the mode, so its own executable bit is left alone. */
  readonly hasModeInName?: boolean | undefined;
  /** The source is a target too, whose own entry decides its permissions. */
  readonly isSourceManaged?: boolean | undefined;
  /** If the content is nothing but white space, the target must not exist. */
  readonly isAbsentIfBlank?: boolean | undefined;
  /** The profile that this variant belongs to. */
  readonly profile?: string | undefined;
  /** Set where dot manages only a part of the target. The rest never counts as drift. */
  readonly part?: Part | undefined;
  /** Local edits are no drift. It is deployed and updated like any other file. */
  readonly ignoresLocalEdits?: boolean | undefined;
  /** The user has accepted that the source holds what looks like a secret. */
  readonly allowSecret?: boolean | undefined;
  readonly before?: readonly Action[] | undefined;
  readonly after?: readonly Action[] | undefined;
  /** Asked just before saving; false leaves the file alone. Throws if it may not run. */
  readonly maySave?: (() => boolean) | undefined;
}

/** Whether the content is a file that the repo keeps as it is, on disk or in git. */
export function isKeptAsIs(origin: Origin): origin is Extract<Origin, { type: "file" | "git" }> {
  return origin.type === "file" || origin.type === "git";
}

/** Whether the target is to hold exactly the bytes of its source. */
export function isVerbatim({ origin, part }: Entry): boolean {
  return origin.type === "file" && part === undefined;
}

/** Whether the target is to hold exactly the bytes of one file: its source, or a downloaded one. */
export function isCopiedWhole({ origin, part }: Entry): boolean {
  return (origin.type === "file" || origin.type === "download") && part === undefined;
}

/** The mode of the source that is written for a target. */
export function sourceModeFor(
  { hasModeInName }: Entry,
  targetMode: number,
  present: number | null,
): number {
  const mode = sourceMode(targetMode);
  return hasModeInName ? withExecutable(mode, isExecutable(present ?? 0)) : mode;
}

/** Where an entry's content comes from. */
export type Origin =
  /** The source as it is: a file's bytes, or a symlink's text. */
  | { readonly type: "file" }
  /**
   * One symlink to the source directory. Its files are entries too, marked with `linkedDirectory`.
   */
  | { readonly type: "directory" }
  /** A symlink with this text. */
  | { readonly type: "link"; readonly to: string }
  /** The wanted targets of all repos that match this glob, joined in name order. */
  | { readonly type: "concat"; readonly pattern: string }
  | GeneratedOrigin
  | DownloadOrigin
  | GitOrigin
  /** The repo asks for something here, but dot cannot tell what. */
  | { readonly type: "unknown"; readonly problem: Problem };

/** What git has for a file of a bare repo's work tree. The source is the target itself. */
export interface GitOrigin {
  readonly type: "git";
  /** The index's version; undefined for a file that is about to be tracked. */
  readonly staged?: GitVersion | undefined;
  readonly committed?: GitVersion | undefined;
  /** Set if a pull of dot's brought that version, which the file then need never have held. */
  readonly pull?: { readonly before: GitVersion | undefined } | undefined;
  /** Whether git heeds the executable bit here. */
  readonly seesModes?: boolean | undefined;
}

export interface GitVersion extends Fingerprint {
  readonly isExecutable: boolean;
  /** git's mode and object, with a space between them. */
  readonly item: string;
  read(): Promise<Buffer>;
}

/** A file or symlink of a download. It is no source: nothing ever writes to it. */
export interface DownloadOrigin {
  readonly type: "download";
  /** A file's bytes are in the store of downloads. */
  readonly content: Content;
  /** The download's address, without any password. */
  readonly url: string;
  /** The target of the download as a whole. */
  readonly root: Path;
}

export interface GeneratedOrigin {
  readonly type: "generated";
  /** The plain text of an `encrypted` entry is kept out of the ledger and of every report. */
  readonly by: "template" | "encrypted" | "concat" | "blocks" | "transform";
  /** The target is a symlink, and the bytes are its text. */
  readonly isLink?: boolean | undefined;
  /** The wanted bytes. Whatever it throws becomes an `error` for this entry alone. */
  render(): Promise<Buffer>;
  /**
   * The inverse of `render`: the edits to sources after which it gives `edited`. Throws if there
   * are none.
   */
  toSourceEdits(edited: Buffer): Promise<SourceEdit[]>;
  /** The text of a new template for a file with these bytes. By default it is those bytes. */
  asNewTemplate?(bytes: Buffer): Promise<Buffer>;
  /** Whether a source with these bytes would give just them. By default that is not known. */
  isPlainText?(source: Buffer): boolean;
  /** What is likely a mistake in the source, although it renders. */
  warnings?(): string[];
  /** Edits that the source needs although its output is right, such as for new recipients. */
  refresh?(): Promise<SourceEdit[]>;
  /** Set for an encrypted template: the template's own text. */
  readonly template?: SourceText | undefined;
}

/** The text that a source holds, in clear. */
export interface SourceText {
  read(): Promise<Buffer>;
  /** The edits after which the source holds this text. */
  write(text: Buffer): Promise<SourceEdit[]>;
}

/** New bytes for a file in a repo, or `null` to delete it. Only the executor carries it out. */
export interface SourceEdit {
  readonly path: Path;
  readonly bytes: Buffer | null;
}

/** A shell command of a repo. Two with the same repo and command run once. */
export interface Action {
  readonly name: string;
  readonly repo: string;
  readonly command: string;
  readonly cwd: Path;
  readonly env?: Readonly<Record<string, string>> | undefined;
  /** The deployed script that it runs: the repo that owns that file must be trusted too. */
  readonly script?: Path | undefined;
}
