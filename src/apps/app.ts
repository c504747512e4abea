import type { FormatName } from "../model/part.js";
import type { Path } from "../model/paths.js";
import { IS_MAC } from "../system/os.js";

export type Os = "linux" | "darwin";

/** A file or directory: one path for both systems, or one for each system that has it. */
export type Place = Path | Readonly<Partial<Record<Os, Path>>>;

export interface App {
  readonly title: string;
  /** If a directory holds mostly state, its settings files are listed one by one. */
  readonly places: readonly Place[];
  /** Caches, histories and credentials within its directories, in gitignore syntax. */
  readonly leaveOut?: readonly string[];
  /** The same for the directories around its places, which `track` may be given whole. */
  readonly state?: readonly (readonly [directory: Place, leaveOut: readonly string[]])[];
  /** The settings files among its places that it rewrites, by their names. */
  readonly rewrites?: Readonly<Record<string, Rewritten>>;
  /** How its files name other files to load. */
  readonly includes?: IncludeSyntax;
}

/** A file whose keys a program reorders, and mixes with keys that are about one machine. */
export interface Rewritten {
  readonly format: FormatName;
  readonly localKeys: readonly string[];
}

export type IncludeSyntax = "shell" | "git" | "tmux" | "ssh";

export type Apps = Readonly<Record<string, App>>;

export const THIS_OS: Os = IS_MAC ? "darwin" : "linux";

export function pathOn(os: Os, place: Place): Path | undefined {
  return typeof place === "string" ? place : place[os];
}

const SUPPORT = "~/Library/Application Support";

export const linux = (path: Path): Place => ({ linux: path });
export const mac = (path: Path): Place => ({ darwin: path });
export const preferences = (domain: string): Place => mac(`~/Library/Preferences/${domain}.plist`);

/** The place of a program that follows each system's convention. */
export const conventional = (onLinux: string, onMac: string = onLinux): Place => ({
  linux: `~/.config/${onLinux}`,
  darwin: `${SUPPORT}/${onMac}`,
});
