import { DotError } from "../../model/errors.js";
import { ancestorsOf, isWithin, joinPath, type Path, rebase } from "../../model/paths.js";
import { lstat } from "../../system/read.js";
import { inLayers } from "./build-entries.js";
import type { Mirror } from "./entries.js";
import type { Source, SourceTree } from "./tree.js";

/** Where each key's source is, or is to be: at the top, or among one profile's variants. */
export class Placement {
  /** The winning source of each key that has one. */
  readonly #files: Map<Path, Source>;
  readonly #directories: Map<Path, Source>;
  /** The keys that were tracked for a profile. */
  readonly #chosen = new Map<Path, string>();

  constructor(
    private readonly mirror: Mirror,
    private readonly tree: SourceTree,
  ) {
    this.#files = new Map(inLayers(mirror, tree.files).map((each) => [each.key, each]));
    this.#directories = new Map(inLayers(mirror, tree.directories).map((each) => [each.key, each]));
  }

  choose(key: Path, profile: string): void {
    if (!/^[^./\0][^/\0]*$/.test(profile)) {
      throw new DotError("usage", `"${profile}" cannot name a profile`, "use a word, such as work");
    }
    this.#chosen.set(key, profile);
  }

  chosenFor(key: Path): string | undefined {
    if (this.#chosen.size === 0) return undefined;
    return [key, ...ancestorsOf(key)].map((above) => this.#chosen.get(above)).find(Boolean);
  }

  file(key: Path): Source {
    const { linkedDirectory } = this.mirror.rules.at(key);
    if (linkedDirectory) return this.#place(key, this.directory(linkedDirectory).profile);
    const chosen = this.chosenFor(key);
    if (chosen !== undefined) return this.#place(key, chosen);
    return this.#files.get(key) ?? this.#place(key, this.#profileAround(key));
  }

  directory(key: Path): Source {
    return this.#place(key, this.chosenFor(key) ?? this.#directories.get(key)?.profile);
  }

  /** The sources at and below a key that this host does not use. */
  otherVariants(key: Path): Source[] {
    return this.tree.files.filter((it) => isWithin(it.key, key) && this.#files.get(it.key) !== it);
  }

  /** A renamed source stays a variant of the same profile. */
  move(from: Path, to: Path): void {
    for (const known of [this.#files, this.#directories]) {
      for (const source of [...known.values()].filter(({ key }) => isWithin(key, from))) {
        const moved = rebase(source.key, from, to);
        known.set(moved, this.#place(moved, source.profile));
      }
    }
  }

  /** A new file in a tracked directory that only one profile has belongs to that profile. */
  #profileAround(key: Path): string | undefined {
    const whole = ancestorsOf(key).find((above) => this.mirror.rules.own(above)?.whole);
    if (whole === undefined) return undefined;
    const profile = this.#directories.get(whole)?.profile;
    return profile && !lstat(this.#place(whole, undefined).path) ? profile : undefined;
  }

  #place(key: Path, profile: string | undefined): Source {
    const { repo, names } = this.mirror;
    return { key, profile, path: joinPath(repo.path, names.sourceOf({ key, profile })) };
  }
}
