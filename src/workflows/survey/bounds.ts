import { untrusted } from "../../layouts/trust.js";
import { wasSymlink } from "../../ledger/versions.js";
import type { Entry } from "../../model/entry.js";
import { DotError } from "../../model/errors.js";
import { ancestorsOf, isWithin, type Path, parentOf } from "../../model/paths.js";
import type { Session } from "../session/session.js";
import { mayReach, type Wanted } from "../session/wanted.js";

/** Keeps entries out of the places where they may not be written. */
export class Bounds {
  readonly #coveredBy = new Map<Path, Entry | undefined>();

  constructor(
    private readonly session: Session,
    private readonly wanted: Wanted,
  ) {}

  admits(entry: Entry): boolean {
    try {
      this.check(entry);
      return true;
    } catch {
      return false;
    }
  }

  /** Throws for an entry that is out of bounds. */
  check({ target, via, repo: name }: Pick<Entry, "target" | "via" | "repo">): void {
    const cover = this.#cover(parentOf(target));
    if (cover && cover.target !== via) {
      throw new DotError(
        "nested",
        `${target} lies below ${cover.target}, which ${cover.repo} wants as a file or link`,
        "drop one of the two from its repo",
      );
    }
    const real = this.session.inspector.locate(target);
    const { own } = this.wanted;
    // A link into a repo is fine: it is unfolded before anything is written below it.
    const leadsIntoRepo = real !== target && own.repoAt(real) && !own.repoAt(target);
    const ownFile = leadsIntoRepo ? undefined : own.describe(real);
    if (ownFile) {
      throw new DotError("own-file", `${target} is ${ownFile}`, `remove it from the repo ${name}`);
    }
    const repo = this.wanted.repo(name);
    if (!repo || repo.trusted) return;
    const escapes = !leadsIntoRepo && !isWithin(real, repo.target) && this.#isBelowOurLink(target);
    if (escapes || !mayReach(repo, target)) {
      throw untrusted(repo, `${target} lies outside ${repo.target}`);
    }
  }

  /** The entry that stands where this directory, or one above it, would have to be. */
  #cover(directory: Path | undefined): Entry | undefined {
    if (directory === undefined) return undefined;
    if (!this.#coveredBy.has(directory)) {
      const cover = this.wanted.entries.get(directory) ?? this.#cover(parentOf(directory));
      this.#coveredBy.set(directory, cover);
    }
    return this.#coveredBy.get(directory);
  }

  /** A user's own link may lead anywhere. One that came from a repo may not. */
  #isBelowOurLink(target: Path): boolean {
    const { db, inspector } = this.session;
    return ancestorsOf(target).some(
      (up) => wasSymlink(db, up) || wasSymlink(db, inspector.locate(up)),
    );
  }
}
