import type { KeyPath, Setting } from "../keys/format.js";
import { idOf, parentIds } from "../keys/key-paths.js";

/** The settings of one file, by their keys. */
export class Settings {
  readonly #byId: ReadonlyMap<string, Setting>;
  #parents: ReadonlySet<string> | undefined;

  constructor(
    readonly all: readonly Setting[],
    private readonly ignoresCase: boolean,
  ) {
    this.#byId = new Map(all.map((setting) => [idOf(setting.path), setting]));
  }

  get paths(): KeyPath[] {
    return this.all.map(({ path }) => path);
  }

  valueAt(path: KeyPath): string | undefined {
    return this.#byId.get(idOf(path))?.value;
  }

  /** Whether there are settings below a key. */
  hasBelow(path: KeyPath): boolean {
    this.#parents ??= parentIds(this.all);
    return this.#parents.has(idOf(path));
  }

  /** The settings at and below a key that is typed with dots. A literal key wins over a nested one. */
  named(typed: string): Setting[] {
    const fold = (name: string): string => (this.ignoresCase ? name.toLowerCase() : name);
    const depths = this.all.map(({ path }) =>
      path.findIndex((_, depth) => fold(keyName(path.slice(0, depth + 1))) === fold(typed)),
    );
    const least = depths.reduce(
      (best, depth) => (depth >= 0 && depth < best ? depth : best),
      Number.POSITIVE_INFINITY,
    );
    return this.all.filter((_, index) => depths[index] === least);
  }
}

/** A key as it is typed and shown. */
export function keyName(path: KeyPath): string {
  return path.join(".");
}

/** Each key of any of these, once. */
export function pathsInAny(...all: readonly Settings[]): KeyPath[] {
  return uniquePaths(all.flatMap(({ paths }) => paths));
}

export function uniquePaths(paths: readonly KeyPath[]): KeyPath[] {
  return [...new Map(paths.map((path) => [idOf(path), path])).values()];
}

export function changedPaths(before: Settings, after: Settings): KeyPath[] {
  return pathsInAny(after, before).filter((path) => before.valueAt(path) !== after.valueAt(path));
}
