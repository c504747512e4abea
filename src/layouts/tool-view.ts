import type { Path } from "../model/paths.js";
import type { Shell } from "./layout.js";

/** A repo in its own tool's terms, for that tool's commands. */
export interface ToolView {
  /** The directory that holds the sources, and the one that they mirror. */
  readonly root: Path;
  readonly destination: Path;
  /** The target that the name of a source gives. */
  targetOf(source: Path): Path;
  /** The types of targets that the config leaves out of `verify`, as they are written. */
  unverified(): string[];
  /** Throws if a part of the repo cannot be read. Of a download, only its own target is listed. */
  list(): Promise<ToolListing>;
  /** The data that templates see; by default in the format that the config names. */
  printData(format: DataFormat | undefined): Promise<Buffer>;
  /** Writes other data in the same way. */
  print(data: object, format: DataFormat | undefined): Buffer;
  execute(texts: readonly TemplateText[], options: ExecuteOptions): Promise<Executed>;
}

export const DATA_FORMATS = ["json", "yaml"] as const;
export type DataFormat = (typeof DATA_FORMATS)[number];

export interface ToolListing {
  readonly targets: readonly ListedTarget[];
  /** Whether a pattern matches this very target. */
  isIgnored(target: Path): boolean;
}

export const TARGET_TYPES = [
  "always",
  "dirs",
  "encrypted",
  "externals",
  "files",
  "remove",
  "scripts",
  "symlinks",
  "templates",
] as const;
export type TargetType = (typeof TARGET_TYPES)[number];

/** A file, link, directory or script of the repo, or a path that must not exist. */
export interface ListedTarget {
  readonly target: Path;
  readonly source: Path;
  /** What its source is, and what that gives. A filter must pass both. */
  readonly sourceTypes: readonly TargetType[];
  readonly targetTypes: readonly TargetType[];
  /** It has no source of its own: `source` is the directory of all sources. */
  readonly isImplied?: boolean | undefined;
  /** A directory that counts as one target, whatever it holds. */
  readonly isOpaque?: boolean | undefined;
  /** A directory that is to hold nothing but what the repo has. */
  readonly isExact?: boolean | undefined;
  /** A file that is written whole, and so can be copied back. */
  readonly isWhole?: boolean | undefined;
  /** The name of the set-up step that runs or makes it. */
  readonly step?: string | undefined;
  /** The content of a file or script; for a link, its text as a line. */
  readonly read?: (() => Promise<Buffer>) | undefined;
}

export interface TemplateText {
  /** The file that it is from, or a name such as `stdin`. */
  readonly name: string;
  readonly bytes: Buffer;
  /** It is no file of the repo, and so may run programs although the repo is not trusted. */
  readonly isUsers: boolean;
}

export const PROMPT_TYPES = ["String", "Bool", "Int", "Choice", "Multichoice"] as const;
export type PromptType = (typeof PROMPT_TYPES)[number];

/** For each type of prompt, the answers by the prompt's text. */
export type PromptAnswers = Readonly<Record<PromptType, ReadonlyMap<string, string>>>;

export interface ExecuteOptions {
  /** Runs the programs of the user's own texts. */
  readonly usersShell: Shell;
  readonly stdin?: Buffer | undefined;
  /** Data that wins over the repo's; a later one over an earlier. Each name gives a format. */
  readonly overrides: readonly { readonly name: string; readonly bytes: Buffer }[];
  readonly leftDelimiter?: string | undefined;
  readonly rightDelimiter?: string | undefined;
  /** Renders as for the config template. Nothing is asked. */
  readonly init?: { readonly answers: PromptAnswers; readonly isTerminal: boolean } | undefined;
}

export interface Executed {
  readonly output: Buffer;
  /** The exit code that a template has asked for, or 0. */
  readonly status: number;
}
