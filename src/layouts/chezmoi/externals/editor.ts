import type { Entry } from "../../../model/entry.js";
import { DotError } from "../../../model/errors.js";
import { comparePaths, isWithin, type Path } from "../../../model/paths.js";
import type { TrackOptions } from "../../repo-editor.js";
import type { ChezmoiRepo } from "../chezmoi-repo.js";
import { ChezmoiEditor } from "../editor.js";
import type { Claims } from "./requests.js";

/**
 * Keeps the sources consistent with the externals. chezmoi refuses a whole repo in which a source
 * gives an external's file, or an `exact` external's directory without `exact_`.
 */
export class ExternalsEditor extends ChezmoiEditor {
  readonly #claims: Claims;
  readonly #ownFiles: ReadonlySet<Path>;
  /** The exact directories that have no source yet, outer ones first. */
  #unnamed: Path[];

  constructor(chezmoi: ChezmoiRepo, claims: Claims) {
    super(chezmoi);
    const { files, folders } = chezmoi.tree;
    this.#claims = claims;
    this.#ownFiles = new Set(files.map(({ target }) => target));
    this.#unnamed = [...claims.exactDirectories]
      .filter((path) => !folders.some(({ target }) => target === path))
      .sort(comparePaths);
  }

  override track(target: Path, options: TrackOptions): void {
    this.#nameExact(target);
    super.track(target, options);
  }

  override entryFor(target: Path): Entry {
    const external = this.#claims.files.get(target);
    if (external && !this.#ownFiles.has(target)) {
      throw new DotError(
        "downloaded",
        `${target} comes from ${external.fields.where}, and chezmoi allows no second source for it`,
        "leave it out of that external first, as with `exclude`",
      );
    }
    this.#nameExact(target);
    return super.entryFor(target);
  }

  /** An external has no source to remove, and only a pattern keeps chezmoi from writing it. */
  override untrack(target: Path, options: { readonly keep: boolean }): void {
    const isExternal = [...this.#claims.files.keys()].some((path) => isWithin(path, target));
    super.untrack(target, isExternal ? { keep: false } : options);
    if (isExternal) this.setIgnored({ type: "path", path: target }, true);
  }

  #nameExact(target: Path): void {
    const isOnTheWay = (path: Path): boolean => isWithin(target, path) || isWithin(path, target);
    for (const path of this.#unnamed.filter(isOnTheWay))
      super.track(path, { directory: true, exact: true });
    this.#unnamed = this.#unnamed.filter((path) => !isOnTheWay(path));
  }
}
