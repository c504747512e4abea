import type { Path } from "./paths.js";

export const METHODS = ["copy", "symlink", "hardlink"] as const;
export type Method = (typeof METHODS)[number];

export const LAYOUT_NAMES = [
  "mirror",
  "dotdrop",
  "shallow-backup",
  "dotfilesrc",
  "stow",
  "chezmoi",
  "dotbot",
  "rcm",
  "bare",
  "yadm",
] as const;
export type LayoutName = (typeof LAYOUT_NAMES)[number];

/** A repo as this host registered it. */
export interface Repo {
  readonly name: string;
  readonly path: Path;
  /** The directory that the repo mirrors: `~` unless `--target` said otherwise. */
  readonly target: Path;
  readonly layout: LayoutName;
  /** From `--method`; it outranks the repo's own default, but not a file's. */
  readonly method: Method | null;
  /** From `--config`. */
  readonly config: Path | null;
  /** From `--package`. For a layout with several configs, also each `--config` after the first. */
  readonly packages: readonly string[] | null;
  /** From `--profile`; it outranks the host's profile. */
  readonly profile: string | null;
  readonly trusted: boolean;
  /** Layering order: the higher position wins a path. */
  readonly position: number;
}

/**
 * Whether a repo is only a git directory, with its target as the work tree. Each file there is
 * both a target and its own source.
 */
export function isBare({ layout }: { readonly layout?: LayoutName | undefined }): boolean {
  return layout === "bare" || layout === "yadm";
}

/** The directory that holds a repo's sources. */
export function sourceRoot(repo: Repo): Path {
  return isBare(repo) ? repo.target : repo.path;
}

/** The machine that dot runs on. */
export interface Host {
  readonly id: string;
  readonly name: string;
  readonly os: string;
  readonly profile: string;
}
