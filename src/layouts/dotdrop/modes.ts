import { umask } from "../../disk/home.js";
import { stat } from "../../disk/read.js";
import { isExecutable, isPrivate } from "../../model/mode.js";
import type { Path } from "../../model/paths.js";
import type { Dotfile } from "./dotfile.js";

/** The exact mode of a dotfile's own file or directory: its `chmod`, or else its source's. */
export function ownMode({ chmod }: Dotfile, target: Path, sourceMode: number): number | undefined {
  if (chmod !== "preserve") return chmod ?? unlessUsual(sourceMode & 0o777);
  const present = stat(target);
  return present && present.mode & 0o777;
}

/** In a directory, only some versions of dotdrop pass a source's mode on. Privacy is worth it. */
export function innerMode(sourceMode: number): number | undefined {
  return isPrivate(sourceMode) ? unlessUsual(sourceMode) : undefined;
}

/** A mode that the umask gives anyway is not made exact. */
function unlessUsual(mode: number): number | undefined {
  return mode === ((isExecutable(mode) ? 0o777 : 0o666) & ~umask) ? undefined : mode;
}
