import type { Entry, SourceEdit } from "../../model/entry.js";
import { DotError } from "../../model/errors.js";
import { ancestorsOf, isWithin, type Path } from "../../model/paths.js";
import type { Repo } from "../../model/repo.js";
import { lstat } from "../../system/read.js";
import { cannotHold, relativeTarget, requirePlain } from "../errors.js";
import type { Notes } from "../notes.js";
import type { RepoEditor, TrackOptions } from "../repo-editor.js";

interface Known {
  readonly entries: readonly Entry[];
  readonly submodules: readonly Path[];
  /** The targets that are made from another file, each with that file. */
  readonly derived: ReadonlyMap<Path, Path>;
  readonly notes: Notes;
}

/** Refuses what git cannot hold. The plans change the index themselves, so there is little to edit. */
export class BareEditor implements RepoEditor {
  readonly #entries: ReadonlyMap<Path, Entry>;

  constructor(
    private readonly repo: Repo,
    private readonly known: Known,
  ) {
    this.#entries = new Map(known.entries.map((entry) => [entry.target, entry]));
  }

  track(target: Path, options: TrackOptions): void {
    requirePlain(this.repo, "copy", options);
    if (options.linkDirectory) throw cannotHold(this.repo, "a linked directory");
    this.#refuseDerived(target);
    this.entryFor(target);
  }

  entryFor(target: Path): Entry {
    const { repo } = this;
    relativeTarget(repo, target, repo.target);
    const above = ancestorsOf(target).filter(
      (up) => up !== repo.target && isWithin(up, repo.target),
    );
    const link = above.find((up) => lstat(up)?.isSymbolicLink());
    if (link)
      throw cannotHold(repo, `${target}, because git does not look behind the link ${link}`);
    const submodule = this.known.submodules.find((it) => isWithin(target, it));
    if (submodule) throw cannotHold(repo, `${target}, which belongs to the submodule ${submodule}`);
    const origin = { type: "git", seesModes: true } as const;
    const fresh = { target, repo: repo.name, source: target, origin, isSourceManaged: true };
    return this.#entries.get(target) ?? { ...fresh, method: "copy" };
  }

  /** Tracking a directory passes over what git must not get from it. */
  ignores(target: Path): boolean {
    return this.known.derived.has(target) || this.known.submodules.includes(target);
  }

  untrack(target: Path): void {
    this.#refuseDerived(target);
    this.known.notes.drop(target);
  }

  /** Each source is the user's own file in the work tree, so `untrack` must not delete it. */
  stillUses(): boolean {
    return true;
  }

  rename(from: Path, to: Path): void {
    for (const target of this.known.derived.keys())
      if (isWithin(target, from)) this.#refuseDerived(target);
    const submodule = this.known.submodules.find((it) => isWithin(it, from));
    if (submodule) {
      throw new DotError("unsupported", `${submodule} is a submodule`, "move it with `dot git mv`");
    }
    this.known.notes.rename(from, to);
  }

  setMode(): boolean {
    return false;
  }

  allowSecret(target: Path): void {
    this.known.notes.add("allow-secret", target);
  }

  edits(): SourceEdit[] {
    return this.known.notes.edits();
  }

  #refuseDerived(target: Path): void {
    const source = this.known.derived.get(target);
    if (source === undefined) return;
    const message = `${target} is made from ${source}, and git tracks only that`;
    throw new DotError("unsupported", message, "name that file instead");
  }
}
