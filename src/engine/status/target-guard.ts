import { untrusted } from "../../layouts/trust.js";
import { wasSymlink } from "../../ledger/versions.js";
import type { Entry } from "../../model/entry.js";
import { DotError } from "../../model/errors.js";
import { ancestorsOf, isWithin, joinPath, type Path, parentOf } from "../../model/paths.js";
import { shellPath } from "../../model/shell-word.js";
import { lstat } from "../../system/read.js";
import type { Context } from "../context.js";
import { mayReach, type Wanted } from "../wanted/wanted.js";

/** Keeps entries out of the places where they may not be written. */
export class TargetGuard {
  readonly #coveredBy = new Map<Path, Entry | undefined>();

  constructor(
    private readonly context: Context,
    private readonly wanted: Wanted,
  ) {}

  allows(entry: Entry): boolean {
    try {
      this.check(entry);
      return true;
    } catch {
      return false;
    }
  }

  /** Throws if the entry's target may not be written. */
  check({
    target,
    linkedDirectory,
    repo: name,
    origin,
  }: Pick<Entry, "target" | "linkedDirectory" | "repo"> & Partial<Pick<Entry, "origin">>): void {
    const cover = this.#cover(parentOf(target));
    if (cover && cover.target !== linkedDirectory) {
      throw new DotError(
        "nested",
        `${target} lies below ${cover.target}, which ${cover.repo} wants as a file or link`,
        "drop one of the two from its repo",
      );
    }
    const real = this.context.inspector.locate(target);
    const { own } = this.wanted;
    // A link into a repo is fine: it is unfolded before anything is written below it.
    const leadsIntoRepo = real !== target && own.repoAt(real) && !own.repoAt(target);
    // People track the `info/sparse-checkout` of their own git directory. Nothing in `info` runs.
    const holder = origin?.type === "git" ? own.repoAt(real) : undefined;
    const isGitsInfo = holder?.name === name && isWithin(real, joinPath(holder.path, "info"));
    const ownFile = leadsIntoRepo || isGitsInfo ? undefined : own.describe(real);
    if (ownFile) {
      throw new DotError("own-file", `${target} is ${ownFile}`, `remove it from the repo ${name}`);
    }
    if (origin?.type === "download" && real !== target) this.#refuseFormerLink(target, origin.root);
    const repo = this.wanted.repo(name);
    if (!repo || repo.trusted) return;
    const escapes = !leadsIntoRepo && !isWithin(real, repo.target) && this.#isBelowOurLink(target);
    if (escapes || !mayReach(repo, target)) {
      throw untrusted(repo, `${target} lies outside ${repo.target}`);
    }
  }

  /** A download never writes through a link that an earlier version of it has left. */
  #refuseFormerLink(target: Path, root: Path): void {
    const link = ancestorsOf(target).find(
      (up) =>
        isWithin(up, root) && lstat(up)?.isSymbolicLink() && wasSymlink(this.context.ledger, up),
    );
    if (!link) return;
    throw new DotError(
      "in-the-way",
      `the link ${link} stands where the download now has a directory`,
      `run \`dot clean ${shellPath(link)}\`, then \`dot apply\``,
    );
  }

  /** The entry whose target is at this directory, or at one above it. */
  #cover(directory: Path | undefined): Entry | undefined {
    if (directory === undefined) return undefined;
    if (!this.#coveredBy.has(directory)) {
      const cover = this.wanted.entries.get(directory) ?? this.#cover(parentOf(directory));
      this.#coveredBy.set(directory, cover);
    }
    return this.#coveredBy.get(directory);
  }

  /**
   * Whether a target lies below a link that came from a repo. Only the user's own links may lead
   * anywhere.
   */
  #isBelowOurLink(target: Path): boolean {
    const { ledger, inspector } = this.context;
    return ancestorsOf(target).some(
      (up) => wasSymlink(ledger, up) || wasSymlink(ledger, inspector.locate(up)),
    );
  }
}
