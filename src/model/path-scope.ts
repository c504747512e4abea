import { ancestorsOf, asPath, type Path } from "./paths.js";

/** The part of the disk that path arguments ask about. Without paths it is everything. */
export class PathScope {
  readonly #roots: ReadonlySet<Path>;
  readonly #above: ReadonlySet<Path>;

  constructor(readonly paths: readonly Path[] = []) {
    this.#roots = new Set(paths);
    this.#above = new Set(paths.flatMap(ancestorsOf));
  }

  get isEverything(): boolean {
    return this.#roots.size === 0;
  }

  /** Whether a path was named, or lies below one that was. */
  has(path: Path): boolean {
    if (this.isEverything || this.#roots.has(path) || this.#roots.has("/")) return true;
    for (let end = path.lastIndexOf("/"); end > 0; end = path.lastIndexOf("/", end - 1)) {
      if (this.#roots.has(asPath(path.slice(0, end)))) return true;
    }
    return false;
  }

  /** Whether anything in a directory is in scope. */
  touches(directory: Path): boolean {
    return this.has(directory) || this.#above.has(directory);
  }
}
