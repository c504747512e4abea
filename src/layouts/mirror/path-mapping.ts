import { isWithin, joinPath, type Path, relativePath } from "../../model/paths.js";
import { expand, home, tilde, toPath } from "../../system/home.js";

/**
 * Names at the top of a repo that are not deployed. A target with such a name is stored under
 * `_home`.
 */
const RESERVED =
  /^(?:dot\.yaml|_(?:root|home|profiles|templates|packages)|\.git(?:ignore|attributes|modules|hub)|\.env|(?:README|LICENSE)[^/]*)(?:\/|$)/;

/** The names that are reserved too, in a repo that uses them. */
const FOR_SETUP = /^(?:dot\.lock$|_setup(?:\/|$))/;

/** What people call the manifest by mistake. */
export const LIKE_MANIFEST = /^\.?dot\.(?:ya?ml|toml|json)(?:\.txt)?$/i;

export const PROFILES = "_profiles";

/** The place in the target tree that a path in the repo stands for, before any per-OS `target`. */
export interface Place {
  readonly key: Path;
  readonly profile: string | undefined;
}

/** Translates between a repo's own paths, the manifest's keys and the directory that it mirrors. */
export class PathMapping {
  /** Whether the target directory holds home. A path in home must then be written with `~`. */
  readonly #holdsHome: boolean;

  constructor(
    readonly root: Path,
    readonly reservesSetup = false,
  ) {
    this.#holdsHome = root[0] === "/" && isWithin(home(), expand(root));
  }

  /** Undefined for what is not deployed. */
  placeOf(relative: string): Place | undefined {
    if (!this.#isReserved(relative)) return { key: this.#below(relative), profile: undefined };
    const [first, ...rest] = relative.split("/");
    const profile = first === PROFILES ? rest.shift() : undefined;
    const area = profile === undefined ? first : rest.shift();
    if (area === "_root") return { key: tilde(`/${rest.join("/")}`), profile };
    if (area === "_home") return { key: this.#below(rest.join("/")), profile };
    if (profile === undefined) return undefined;
    return { key: this.#below([area ?? "", ...rest].join("/")), profile };
  }

  /** The inverse of `placeOf`. */
  sourceOf({ key, profile }: Place): string {
    const inside = this.relativeToRoot(key);
    let relative = inside ?? `_root${expand(key)}`;
    if (inside !== undefined && (this.#isReserved(inside) || LIKE_MANIFEST.test(inside)))
      relative = `_home/${inside}`;
    return profile === undefined ? relative : `${PROFILES}/${profile}/${relative}`;
  }

  relativeToRoot(path: Path): string | undefined {
    const spelled = this.#holdsHome ? expand(path) : path;
    return isWithin(spelled, this.root) ? relativePath(spelled, this.root) : undefined;
  }

  /**
   * Resolves a path that is written in the manifest. If a repo for home is deployed elsewhere, `~`
   * means that directory.
   */
  read(written: string): Path {
    const path = toPath(written, this.root);
    const moved = isWithin(written, "~") && this.relativeToRoot(path) === undefined;
    return moved ? toPath(`.${written.slice(1)}`, this.root) : path;
  }

  /** The inverse of `read`. */
  write(path: Path): string {
    return this.read(path) === path ? path : expand(path);
  }

  #isReserved(relative: string): boolean {
    return RESERVED.test(relative) || (this.reservesSetup && FOR_SETUP.test(relative));
  }

  #below(relative: string): Path {
    const path = joinPath(this.root, relative);
    return this.#holdsHome ? tilde(path) : path;
  }
}
