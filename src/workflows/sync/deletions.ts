import type { Context } from "../../engine/context.js";
import type { Checkout } from "../../git/checkout.js";
import type { Git } from "../../git/git.js";
import { dotFile } from "../../git/locate.js";
import type { Move } from "../../git/move-checkout.js";
import { diffTrees, listTree, objectId, resolveCommit, type TreeDiff } from "../../git/objects.js";
import { joinRecords, literal } from "../../git/records.js";
import { STOPS_REPO } from "../../git/sync-checkouts.js";
import { saveRefusedDeletion } from "../../git/sync-problems.js";
import { typedGit } from "../../git/typed-command.js";
import { lookAtName } from "../../git/working-tree.js";
import type { Layout } from "../../layouts/layout.js";
import { manifestPlaces } from "../../layouts/read-repo.js";
import { pathsRemovedByOperations } from "../../ledger/former-sources.js";
import { DotError, type Problem } from "../../model/errors.js";
import { isWithin, joinPath, nameOf, type Path, relativePath } from "../../model/paths.js";
import { type Repo, sourceRoot } from "../../model/repo.js";
import { shellPath } from "../../model/shell-word.js";
import { writeOwnFile } from "../../system/files.js";
import { lstat } from "../../system/read.js";
import type { Committable } from "./committable.js";

/** Marks a commit whose deletions were all made by dot on request, as by `dot untrack`. */
const TRAILER = "Deleted-with: dot";
const CONFIRM = "if that is meant, run `dot sync --allow-deletions`";

interface Loss {
  /** Deleted or emptied. */
  readonly lost: readonly Path[];
  readonly added: readonly Path[];
  /** How many sources the repo had before. */
  readonly total: number;
}

/** Stops a sync before it passes on the loss of the manifest, or of most of a repo's sources. */
export class DeletionGuard {
  constructor(
    private readonly context: Context,
    private readonly repo: Repo,
    private readonly layout: Layout,
    /** Undefined if the repo could not be read. */
    private readonly committable: Committable | undefined,
  ) {}

  /**
   * Compares the working tree with `since`, so that what was committed or pulled by hand counts
   * too.
   */
  checkLocal({ git, top }: Checkout, pending: readonly string[], since: string | undefined): void {
    if (pending.length === 0 && since === undefined) return;
    const head = resolveCommit(git, "HEAD");
    if (!head) return;
    const from = since ?? head;
    const names = [...new Set([...pending, ...diffTrees(git, from, head).keys()])];
    const isGone = (name: string): boolean => {
      const stats = lookAtName(top, name);
      return !stats || (stats.isFile() && stats.size === 0);
    };
    if (!names.some(isGone)) return;
    const before = listTree(git, from);
    const empty = objectId(Buffer.alloc(0), head);
    const hadContent = (name: string): boolean => (before.get(name)?.object ?? empty) !== empty;
    const lost = names
      .filter((name) => hadContent(name) && isGone(name))
      .map((name) => joinPath(top, name));
    const added = names
      .filter((name) => !before.has(name) && !isGone(name))
      .map((name) => joinPath(top, name));
    const deleted = lost.filter((path) => !this.committable?.has(path) && this.#wasSource(path));
    const total = (this.committable?.sourceCount ?? before.size) + deleted.length - added.length;
    const what = this.#describeUnintended({ lost, added, total }, () => [
      ...pathsRemovedByOperations(this.context.ledger),
      ...deletedWithDot(git, from, head),
    ]);
    if (!what) return;
    const paths = lost.filter(
      (path) => this.#wasSource(path) || manifestPlaces(this.layout, this.repo).includes(path),
    );
    throw this.#stop(top, from, what, paths);
  }

  #stop(top: Path, from: string, what: string, paths: readonly Path[]): DotError {
    const message = `not synced: ${this.repo.name} has lost ${what}`;
    if (this.context.dryRun) return new DotError(STOPS_REPO, message, CONFIRM);
    const list = dotFile(top, "lost-files");
    writeOwnFile(list, joinRecords(paths.map((path) => literal(relativePath(path, top)))));
    const restore = `${typedGit(top)} checkout ${from.slice(0, 12)} --pathspec-file-nul --pathspec-from-file ${shellPath(list)}`;
    const problem: Problem = {
      code: STOPS_REPO,
      message,
      hint: `${CONFIRM}; if not, run \`${restore}\``,
    };
    saveRefusedDeletion(top, { problem, paths });
    return DotError.from(problem);
  }

  checkIncoming({ git, top }: Checkout, { from, to }: Move, changes: TreeDiff): void {
    if (!from) return;
    const empty = objectId(Buffer.alloc(0), to);
    const paths = (
      keep: (before: string | undefined, after: string | undefined) => boolean,
    ): Path[] =>
      [...changes].flatMap(([name, { before, after }]) =>
        keep(before?.object, after?.object) ? joinPath(top, name) : [],
      );
    const lost = paths((before = empty, after = empty) => before !== empty && after === empty);
    if (lost.length === 0) return;
    const total = this.committable?.sourceCount ?? listTree(git, from).size;
    const added = paths((before) => before === undefined);
    const what = this.#describeUnintended({ lost, added, total }, () =>
      deletedWithDot(git, from, to),
    );
    if (!what) return;
    throw new DotError(
      STOPS_REPO,
      `not pulled: the remote has lost ${what}`,
      `${CONFIRM}; otherwise \`git revert\` that commit on the host that pushed it, and sync there first`,
    );
  }

  /** Tells other hosts that a commit's deletions need no confirmation. */
  trailers({ top }: Checkout, changes: TreeDiff): string[] {
    const deleted = [...changes].flatMap(([name, { after }]) => (after ? [] : joinPath(top, name)));
    if (deleted.length === 0) return [];
    const removed = pathsRemovedByOperations(this.context.ledger);
    // In a bare repo, `untrack` leaves the file where it is.
    return deleted.every((path) => removed.has(path) || lstat(path)?.isFile()) ? [TRAILER] : [];
  }

  /** Describes a large loss, less the deletions that were meant. `intended` is called only for a large one. */
  #describeUnintended(loss: Loss, intended: () => Iterable<Path>): string | undefined {
    if (!this.#describeIfLarge(loss)) return undefined;
    const meant = new Set(intended());
    return this.#describeIfLarge({ ...loss, lost: loss.lost.filter((path) => !meant.has(path)) });
  }

  #describeIfLarge({ lost, added, total }: Loss): string | undefined {
    const manifest = manifestPlaces(this.layout, this.repo).find((path) => lost.includes(path));
    if (manifest) return `its manifest ${nameOf(manifest)}`;
    // A file that turns up elsewhere under its name has been moved.
    const idOf = (path: Path): string =>
      this.layout.naming?.identify(nameOf(path), false) ?? nameOf(path);
    const moved = new Set(added.map(idOf));
    const { length } = lost.filter((path) => !moved.has(idOf(path)) && this.#wasSource(path));
    return length > 1 && length * 2 > total
      ? `${length} of its ${Math.max(total, length)} sources`
      : undefined;
  }

  #wasSource(path: Path): boolean {
    const { committable, repo } = this;
    return committable
      ? committable.has(path) || committable.wasManaged(path)
      : isWithin(path, sourceRoot(repo));
  }
}

function deletedWithDot(git: Git, from: string, to: string): Path[] {
  const commits = git.run([
    "rev-list",
    "--fixed-strings",
    `--grep=${TRAILER}`,
    to,
    `^${from}`,
    "--",
  ]);
  const flags = [
    "--stdin",
    "-r",
    "-z",
    "--no-commit-id",
    "--no-renames",
    "--name-only",
    "--diff-filter=D",
  ];
  const names =
    commits === "" ? [] : git.records(["diff-tree", ...flags], { input: `${commits}\n` });
  return names.map((name) => joinPath(git.directory, name));
}
