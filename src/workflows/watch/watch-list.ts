import type { Context } from "../../engine/context.js";
import type { Wanted } from "../../engine/wanted/wanted.js";
import { readBases } from "../../ledger/bases.js";
import { isWithin, nameOf, type Path, parentOf } from "../../model/paths.js";
import { places } from "../../system/places.js";
import { isNeverManaged } from "../../system/walk.js";

/** The directories that `watch` watches, and the targets that a change there affects. */
export class WatchList {
  readonly directories = new Set<Path>([places().state]);
  /** For each target, and for each source that a link may lead to: the target. */
  readonly #targets = new Map<Path, Path>();
  readonly #configFiles: ReadonlySet<Path>;
  readonly #sources = new Set<Path>();
  readonly #repos: readonly Path[];
  readonly size: number;

  constructor(
    context: Context,
    readonly wanted: Wanted,
  ) {
    this.#repos = context.repos.map(({ path }) => path);
    this.#configFiles = new Set(wanted.open.flatMap(({ contents }) => contents.configFiles));
    for (const target of [...wanted.entries.keys(), ...readBases(context.ledger).keys()]) {
      this.#targets.set(target, target);
    }
    this.size = this.#targets.size;
    for (const { target, source, method, linkedDirectory } of wanted.entries.values()) {
      if (source === null) continue;
      this.#sources.add(source);
      if (method !== "copy" || linkedDirectory) this.#targets.set(source, target);
    }
    for (const path of [...this.#targets.keys(), ...this.#sources, ...this.#configFiles]) {
      // Up to the top, since any directory on the way may be replaced, or not be there yet.
      for (let up = parentOf(path); up && !this.directories.has(up); up = parentOf(up))
        this.directories.add(up);
    }
  }

  targetAt(path: Path): Path | undefined {
    return this.#targets.get(path);
  }

  targetsIn(directories: readonly Path[]): Path[] {
    const parents = new Set(directories);
    if (parents.size === 0) return [];
    return [...this.#targets].flatMap(([path, target]) =>
      parents.has(parentOf(path) ?? path) ? [target] : [],
    );
  }

  /** The targets that an earlier list did not have. */
  targetsBeyond(earlier: WatchList): Path[] {
    return earlier === this
      ? []
      : [...this.#targets.values()].filter((path) => !earlier.targetAt(path));
  }

  /** Whether a change here can change which files are managed. */
  dependsOn(path: Path): boolean {
    if (this.#configFiles.has(path)) return true;
    const isKnown = this.#sources.has(path) || isNeverManaged(nameOf(path));
    return !isKnown && this.#repos.some((repo) => isWithin(path, repo));
  }
}
