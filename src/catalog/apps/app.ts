import type { Path } from "../../model/paths.js";

export type Os = "linux" | "darwin";

/** A file or directory: one path for both systems, or one for each system that has it. */
export type Place = Path | Readonly<Partial<Record<Os, Path>>>;

export interface App {
  readonly title: string;
  /** Where a directory is mostly state, its settings are named one by one. */
  readonly places: readonly Place[];
  /** Caches, histories and credentials within its directories, in gitignore syntax. */
  readonly leaveOut?: readonly string[];
}

export type Apps = Readonly<Record<string, App>>;

export const THIS_OS: Os = process.platform === "darwin" ? "darwin" : "linux";

export function pathOn(os: Os, place: Place): Path | undefined {
  return typeof place === "string" ? place : place[os];
}

const SUPPORT = "~/Library/Application Support";

export const linux = (path: Path): Place => ({ linux: path });
export const mac = (path: Path): Place => ({ darwin: path });
export const preferences = (domain: string): Place => mac(`~/Library/Preferences/${domain}.plist`);

/** For a program that follows each system's convention. */
export const conventional = (onLinux: string, onMac: string = onLinux): Place => ({
  linux: `~/.config/${onLinux}`,
  darwin: `${SUPPORT}/${onMac}`,
});
