import { isExecutable, isPrivate, withExecutable } from "../model/mode.js";
import { joinPath, type Path, rebase } from "../model/paths.js";
import { newFileMode, withPrivateUmask } from "../system/default-modes.js";
import { changeMode } from "../system/files.js";
import { lstat } from "../system/read.js";
import { walk } from "../system/walk.js";
import { bareRepoOf } from "./known-repos.js";
import { findSubmodules } from "./locate.js";

/**
 * git stores no permissions but the executable bit, and dot learns which files are private only
 * after git has written them. So git writes every file as private, and dot widens the others
 * afterwards. A crash in between leaves them too narrow, never too wide.
 */
export class PrivateCheckout {
  /** The permissions of all that was there before git first wrote. */
  #before: Map<Path, number> | undefined;

  constructor(private top: Path) {}

  /** Follows a checkout that has been renamed. */
  movedTo(top: Path): void {
    const before = this.#before && [...this.#before];
    this.#before =
      before && new Map(before.map(([path, mode]) => [rebase(path, this.top, top), mode]));
    this.top = top;
  }

  run<T>(write: () => T): T {
    this.#before ??= this.#modes();
    return withPrivateUmask(write);
  }

  get used(): boolean {
    return this.#before !== undefined;
  }

  /** Whether git has written any file whose permissions may need widening. */
  hasNarrowed(): boolean {
    return this.#narrowed().length > 0;
  }

  /**
   * Widens the permissions again. `modeFor` gets those that a path had, or would usually get, and
   * decides.
   */
  restoreModes(modeFor: (path: Path, usual: number, isNew: boolean) => number): void {
    for (const [path, mode] of this.#narrowed()) {
      const earlier = this.#before?.get(path);
      const usual = withExecutable(earlier ?? newFileMode(), isExecutable(mode));
      changeMode(path, modeFor(path, usual, earlier === undefined));
    }
    this.#before = undefined;
  }

  #narrowed(): [Path, number][] {
    const before = this.#before;
    if (!before) return [];
    return [...this.#modes()].filter(
      ([path, mode]) => mode !== before.get(path) && isPrivate(mode),
    );
  }

  #modes(): Map<Path, number> {
    // In the work tree of a bare repo, git writes only the submodules for dot.
    const roots = bareRepoOf(this.top) ? findSubmodules(this.top) : [this.top];
    const paths = roots.flatMap((root) => {
      const { files, directories } = walk(root, (_, name) => name === ".git");
      const own = root === this.top ? [] : [""];
      return [...own, ...directories, ...files].map((relative) => joinPath(root, relative));
    });
    const modes = new Map<Path, number>();
    for (const path of paths) {
      const stats = lstat(path);
      if (stats && !stats.isSymbolicLink()) modes.set(path, stats.mode & 0o7777);
    }
    return modes;
  }
}
