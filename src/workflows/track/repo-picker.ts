import type { OpenRepo } from "../../engine/wanted/open-repos.js";
import type { Wanted } from "../../engine/wanted/wanted.js";
import { ancestorsOf, isWithin, type Path } from "../../model/paths.js";

/** Chooses a repo for a new path: the one with its nearest neighbours, else the first. */
export class RepoPicker {
  #byDirectory: Map<Path, string> | undefined;

  constructor(
    private readonly wanted: Wanted,
    private readonly repos: readonly OpenRepo[],
  ) {}

  /** Undefined where no repo is meant for such a path. */
  repoFor(path: Path): string | undefined {
    const owner = this.wanted.entries.get(path)?.repo;
    if (owner !== undefined) return owner;
    const holders = this.repos.filter(({ repo }) => isWithin(path, repo.target));
    const fitting =
      holders.length > 0 ? holders : this.repos.filter(({ repo }) => repo.target === "~");
    const names = fitting.map(({ repo }) => repo.name);
    if (names.length <= 1) return names[0];
    const nearest = [path, ...ancestorsOf(path)]
      .map((above) => this.wanted.trackedDirectories.get(above) ?? this.#directories().get(above))
      .find((name) => name !== undefined && names.includes(name));
    return nearest ?? names[0];
  }

  #directories(): Map<Path, string> {
    if (this.#byDirectory) return this.#byDirectory;
    const found = new Map<Path, string>();
    for (const { repo, contents } of this.repos) {
      const parents = contents.entries.flatMap(({ target }) => ancestorsOf(target));
      for (const parent of parents) if (!found.has(parent)) found.set(parent, repo.name);
    }
    this.#byDirectory = found;
    return found;
  }
}
