import { chmodSync } from "node:fs";
import { expand } from "../disk/home.js";
import { NEW_FILE_MODE } from "../disk/new-modes.js";
import { lstat } from "../disk/read.js";
import { walk } from "../disk/walk.js";
import { isExecutable, isPrivate, withExecutable } from "../model/mode.js";
import { joinPath, type Path } from "../model/paths.js";

/**
 * git knows no permissions but the executable bit, and which of the files that it is about to write
 * are private can only be read afterwards. So it writes all of them private, and the others are
 * opened up later: a crash in between errs on the safe side.
 */
export class Veil {
  /** The permissions of all that was there before git first wrote. */
  #before: Map<Path, number> | undefined;

  constructor(private readonly top: Path) {}

  cover<T>(write: () => T): T {
    this.#before ??= this.#modes();
    return privately(write);
  }

  get used(): boolean {
    return this.#before !== undefined;
  }

  /** `modeFor` gets the permissions that a path had, or would usually get, and has the last word. */
  lift(modeFor: (path: Path, usual: number, isNew: boolean) => number): void {
    if (!this.#before) return;
    for (const [path, mode] of this.#modes()) {
      const earlier = this.#before.get(path);
      if (mode === earlier || !isPrivate(mode)) continue;
      const usual = withExecutable(earlier ?? NEW_FILE_MODE, isExecutable(mode));
      chmodSync(expand(path), modeFor(path, usual, earlier === undefined));
    }
    this.#before = undefined;
  }

  #modes(): Map<Path, number> {
    const { files, directories } = walk(this.top, (_, name) => name === ".git");
    const modes = new Map<Path, number>();
    for (const relative of [...directories, ...files]) {
      const path = joinPath(this.top, relative);
      const stats = lstat(path);
      if (stats && !stats.isSymbolicLink()) modes.set(path, stats.mode & 0o7777);
    }
    return modes;
  }
}

/** A git that starts meanwhile creates only private files. Its objects hold private files too. */
export function privately<T>(write: () => T): T {
  const usual = process.umask(0o077);
  try {
    return write();
  } finally {
    process.umask(usual);
  }
}
