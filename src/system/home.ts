import { realpathSync } from "node:fs";
import { homedir } from "node:os";
import { dirname, isAbsolute, relative, resolve } from "node:path";
import {
  type AbsolutePath,
  type AnyPath,
  asPath,
  isWithin,
  type Path,
  rebase,
} from "../model/paths.js";
import { env, perRun, processContext } from "./process-context.js";

/** Home as `$HOME` names it, and with its symlinks resolved. */
const homes = perRun(() => {
  const named = absolute(env().HOME || homedir());
  return { named, real: realOrSame(named) };
});

/** A copy that is read in place of a directory. */
export interface StandIn {
  readonly directory: Path;
  /** The same directory, with its symlinks resolved. */
  readonly real: Path;
  /** It has no symlink in its path. */
  readonly copy: AbsolutePath;
}

let standIns: readonly StandIn[] | undefined;

/**
 * Runs `read` while the files of some directories come from copies. Every `Path` stays as it is, so
 * the code that reads a repo needs no way to read another version of it.
 */
export async function withStandIns<T>(all: readonly StandIn[], read: () => Promise<T>): Promise<T> {
  standIns = all;
  try {
    return await read();
  } finally {
    standIns = undefined;
  }
}

export function home(): AbsolutePath {
  return homes().named;
}

/** The absolute form of a path, for a call to the system. */
export function expand(path: AnyPath): AbsolutePath {
  if (standIns === undefined) return withHome(path);
  for (const { directory, real, copy } of standIns) {
    const replaced = [directory, real].find((it) => isWithin(path as Path, it));
    if (replaced) return rebase(path as Path, replaced, copy);
  }
  return withHome(path);
}

function withHome(path: AnyPath): AbsolutePath {
  return (path[0] === "~" ? homes().named + path.slice(1) : path) as AbsolutePath;
}

/** The directory that holds a path. Unlike `parentOf`, this goes above home. */
export function directoryOf(path: AnyPath): AbsolutePath {
  return dirname(withHome(path)) as AbsolutePath;
}

/** The text of a symlink, in which a leading `~` stands for home. */
export function expandLinkText(text: string): string {
  return isWithin(text, "~") ? home() + text.slice(1) : text;
}

/** The text of a symlink in `directory` that leads to `path`, by their names alone. */
export function relativeText(directory: Path, path: Path): string {
  return relative(withHome(directory), withHome(path));
}

/** As `expand`, with home's own symlinks resolved. A `..` in a symlink's text starts from this form. */
export function physical(path: Path): AbsolutePath {
  return (path[0] === "~" ? homes().real + path.slice(1) : path) as AbsolutePath;
}

/** The stored form of an absolute path. Where home is a symlink, both spellings give `~`. */
export function tilde(path: string): Path {
  const absolute = path as AbsolutePath;
  const standIn = standIns?.find(({ copy }) => isWithin(absolute, copy));
  if (standIn) return rebase(absolute, standIn.copy, standIn.real);
  const { named, real } = homes();
  if (isWithin(absolute, named)) return rebase(absolute, named, "~");
  return isWithin(absolute, real) ? rebase(absolute, real, "~") : asPath(absolute);
}

/** The stored form of a path as people write it: relative to `from`, with `~`, `..` or a slash. */
export function toPath(written: string, from?: Path): Path {
  if (isWithin(written, "~")) return tilde(resolve(home() + written.slice(1)));
  if (isAbsolute(written) || from === undefined) return tilde(absolute(written));
  return tilde(resolve(withHome(from), written));
}

function absolute(path: string): AbsolutePath {
  return resolve(isAbsolute(path) ? "/" : processContext().cwd(), path) as AbsolutePath;
}

function realOrSame(path: AbsolutePath): AbsolutePath {
  try {
    return realpathSync.native(path) as AbsolutePath;
  } catch {
    return path;
  }
}
