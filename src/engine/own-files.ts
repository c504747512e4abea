import { isWithin, type Path } from "../model/paths.js";
import type { Repo } from "../model/repo.js";
import { places } from "../system/places.js";
import { realPath } from "../system/read.js";

/** The real locations of dot's own files: the ledger, the private keys and every repo. */
export class OwnFiles {
  readonly #repos: readonly (readonly [real: Path, repo: Repo])[];
  readonly #state: Path = realPath(places().state);
  readonly #identity: Path = realPath(places().identity);
  readonly #keyFiles: readonly Path[];

  constructor(repos: readonly Repo[], keyFiles: readonly Path[] = []) {
    this.#keyFiles = keyFiles.map(realPath);
    this.#repos = repos.map((repo) => [realPath(repo.path), repo]);
  }

  /** The repo that holds a real path. */
  repoAt(real: Path): Repo | undefined {
    for (const [root, repo] of this.#repos) if (isWithin(real, root)) return repo;
    return undefined;
  }

  /** Says in words which of dot's own files a real path is; undefined for a file of the user's. */
  describe(real: Path): string | undefined {
    if (isWithin(real, this.#state)) return "part of dot's ledger";
    if (real === this.#identity) return "dot's age identity";
    if (this.#keyFiles.includes(real)) return "the key that opens a repo's encrypted files";
    const repo = this.repoAt(real);
    return repo && `part of the repo ${repo.name}`;
  }
}
