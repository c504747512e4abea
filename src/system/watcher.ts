import { type FSWatcher, watch } from "node:fs";
import { DotError, errorCode } from "../model/errors.js";
import { isWithin, joinPath, type Path } from "../model/paths.js";
import { expand } from "./home.js";

/** A save is several writes and renames. It is over once nothing has happened for this long. */
const QUIET_MS = 80;
/** A file that is written without pause is still reported this often. */
const LONGEST_MS = 1000;

const LIMITS: Readonly<Record<string, string>> = {
  ENOSPC: "raise it with `sudo sysctl fs.inotify.max_user_watches=524288`",
  EMFILE:
    "raise it with `ulimit -n`, or on Linux with `sudo sysctl fs.inotify.max_user_instances=1024`",
};

/**
 * Tells which names in some directories have changed. Watching the directory and not the file
 * survives a save by rename, and takes one of the system's watches for all of its files.
 */
export class Watcher {
  readonly #watches = new Map<Path, FSWatcher>();
  #changed = new Set<Path>();
  #wake: (() => void) | undefined;

  /** Watches just these directories, as far as they exist. Returns those that are new to it. */
  watchOnly(directories: ReadonlySet<Path>): Path[] {
    this.#drop((directory) => !directories.has(directory));
    return [...directories].filter(
      (directory) => !this.#watches.has(directory) && this.#add(directory, directories.size),
    );
  }

  /** Waits for changes, with no timer running, then gathers them until the burst is over. */
  async next(): Promise<Set<Path>> {
    if (this.#changed.size === 0) await this.#event();
    const deadline = Date.now() + LONGEST_MS;
    while (Date.now() < deadline && (await this.#event(QUIET_MS)));
    const changed = this.#changed;
    this.#changed = new Set();
    return changed;
  }

  /** Counts these paths as changed. */
  markChanged(paths: Iterable<Path>): void {
    for (const path of paths) this.#changed.add(path);
    this.#wake?.();
  }

  close(): void {
    this.#drop(() => true);
  }

  #event(timeout?: number): Promise<boolean> {
    return new Promise((resolve) => {
      const timer = timeout === undefined ? undefined : setTimeout(resolve, timeout, false);
      this.#wake = () => {
        clearTimeout(timer);
        resolve(true);
      };
    });
  }

  #add(directory: Path, wanted: number): boolean {
    try {
      const watcher = watch(expand(directory), (event, name) => {
        const path = joinPath(directory, name ?? "");
        // A watch stays with a directory that is moved away, so its successor needs a new one.
        if (event === "rename" && this.#watches.has(path))
          this.#drop((each) => isWithin(each, path));
        this.markChanged([path]);
      });
      this.#watches.set(
        directory,
        watcher.on("error", () => this.#drop((each) => each === directory)),
      );
      return true;
    } catch (error) {
      const hint = LIMITS[errorCode(error) ?? ""];
      if (!hint) return false;
      throw new DotError(
        "watch-limit",
        `the system's limit on watches was reached at directory ${this.#watches.size + 1} of ${wanted}`,
        hint,
        { cause: error },
      );
    }
  }

  #drop(isDropped: (directory: Path) => boolean): void {
    for (const [directory, watcher] of this.#watches) {
      if (!isDropped(directory)) continue;
      watcher.close();
      this.#watches.delete(directory);
    }
  }
}
