import type { Entry } from "../../model/entry.js";
import { isExecutable, isPrivate } from "../../model/mode.js";
import type { Path } from "../../model/paths.js";
import { withoutUmask } from "../../system/default-modes.js";
import { type Stats, stat } from "../../system/read.js";
import type { Dotfile } from "./dotfile.js";
import { tryLoadBytes } from "./template-kind.js";

/** The exact mode of a dotfile's own file or directory: its `chmod`, or else its source's. */
export function ownMode({ chmod }: Dotfile, target: Path, sourceMode?: number): number | undefined {
  if (chmod !== "preserve") return chmod ?? (sourceMode && unlessUsual(sourceMode & 0o777));
  const present = peek(target);
  return present && present.mode & 0o777;
}

/**
 * The mode of a file in a directory. Only some versions of dotdrop copy a source's mode there; dot
 * keeps it if it is private.
 */
export function innerMode(sourceMode?: number): number | undefined {
  return sourceMode && isPrivate(sourceMode) ? unlessUsual(sourceMode) : undefined;
}

/**
 * dotdrop before 1.14 leaves out the executable bit of a file in a directory, and its `compare`
 * accepts that. This is the mode of such a file: it has the wanted bytes, was written after its
 * source last changed, and was never given a mode. The mode applies until either side changes.
 */
export async function modeLeftByDotdrop(entry: Entry, source: Stats): Promise<number | undefined> {
  const present = peek(entry.target);
  if (!present?.isFile() || isExecutable(present.mode)) return undefined;
  if (present.ctimeMs !== present.mtimeMs || present.ctimeMs <= source.ctimeMs) return undefined;
  const [wanted, actual] = [
    await tryLoadBytes(entry),
    await tryLoadBytes({ origin: { type: "file" }, source: entry.target }),
  ];
  return actual && wanted?.equals(actual) ? present.mode & 0o777 : undefined;
}

/** A mode that the umask gives anyway is not made exact. */
function unlessUsual(mode: number): number | undefined {
  return mode === withoutUmask(isExecutable(mode) ? 0o777 : 0o666) ? undefined : mode;
}

/** A target's stats. If it cannot be reached, the status reports that. */
function peek(target: Path): Stats | undefined {
  try {
    return stat(target);
  } catch {
    return undefined;
  }
}
