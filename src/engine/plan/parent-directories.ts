import { readBases, readDirectories } from "../../ledger/bases.js";
import { DotError, toProblem } from "../../model/errors.js";
import type { DirectoryRecord } from "../../model/finding.js";
import { narrowedTo } from "../../model/mode.js";
import { PathScope } from "../../model/path-scope.js";
import { isWithin, joinPath, type Path, parentOf } from "../../model/paths.js";
import {
  baseRecord,
  type Change,
  directoryRecord,
  type Effect,
  type Plan,
  type Replacement,
  replacement,
  type Skip,
  skipFor,
} from "../../model/plan.js";
import { ABSENT, type Snapshot, type SymlinkSnapshot } from "../../model/snapshot.js";
import { newDirectoryMode } from "../../system/default-modes.js";
import { isChmod } from "../../system/executor/progress.js";
import { symlinkSnapshot } from "../../system/hash.js";
import { isDirectory, listNames, lstat, realPath, stat } from "../../system/read.js";
import { requireNoPendingRows } from "../../system/sqlite-files.js";
import type { Context } from "../context.js";
import { OwnFiles } from "../own-files.js";
import { linksToFormerRepo } from "../status/former-paths.js";

/** The permissions of a directory that has to be made, where a manifest gives them. */
export type DirectoryMode = (path: Path) => number | undefined;

/**
 * Adds what a plan's effects need above their paths: it creates missing directories, and unfolds
 * links into a repo, so that a write to a target never reaches a source.
 */
export function withParentDirectories(
  context: Context,
  plan: Plan,
  directoryMode?: DirectoryMode,
): Plan {
  if (plan.changes.length === 0) return plan;
  const planner = new DirectoryPlanner(context, plan, directoryMode);
  const changes: Change[] = [];
  const skipped: Skip[] = [...plan.skipped];
  for (const change of plan.changes) {
    try {
      const effects = change.effects.flatMap((effect) => planner.prepare(effect, changes));
      const isSame =
        effects.length === change.effects.length &&
        effects.every((it, at) => it === change.effects[at]);
      changes.push(isSame ? change : { ...change, effects });
    } catch (error) {
      if (plan.atomic) throw error;
      skipped.push(skipFor(change.path, toProblem(error, change.path)));
    }
  }
  return { ...plan, changes, skipped };
}

/** Tracks which directories will exist when each effect runs. */
class DirectoryPlanner {
  /** A `new` directory is made by the plan, and so is still empty. */
  readonly #directories = new Map<Path, "old" | "new">();
  readonly #written = new Set<Path>();
  readonly #removed = new Set<Path>();
  /** The files whose permissions the plan has changed so far. */
  readonly #modes = new Map<Path, number>();
  readonly #own: OwnFiles;
  readonly #records: ReadonlyMap<Path, DirectoryRecord>;
  #touched: PathScope | undefined;

  constructor(
    private readonly context: Context,
    private readonly plan: Plan,
    private readonly directoryMode: DirectoryMode | undefined,
  ) {
    this.#own = new OwnFiles(context.repos);
    this.#records = readDirectories(context.ledger);
  }

  /** Adds the steps that the effect needs to `steps`, and returns the effect adjusted to them. */
  prepare(effect: Effect, steps: Change[]): Effect[] {
    if (effect.type === "move") {
      this.#ensure(parentOf(effect.to), steps);
      this.#directories.set(effect.to, "old");
      return [effect];
    }
    const { path, after } = effect;
    const parent = parentOf(path);
    if (effect.before.kind === "directory" && after.kind === "directory") return [effect];
    // An earlier effect has needed this directory, and made it.
    if (after.kind === "directory" && this.#directories.get(path) === "new") return [];
    requireNoPendingRows(effect);
    if (this.#written.has(path) && this.#modes.has(path)) return this.#furtherChmod(effect);
    if (after.kind === "file" && isChmod(effect)) this.#modes.set(path, after.mode);
    this.#ensure(parent, steps, after.kind === "absent");
    const isFresh = this.#isFresh(parent);
    const isFirst = !this.#written.has(path);
    this.#written.add(path);
    if (after.kind === "directory") this.#directories.set(path, "new");
    if (after.kind === "absent") this.#removed.add(path);
    if (!isFresh || !isFirst || (effect.before.kind === "absent" && after.kind !== "absent"))
      return [effect];
    return after.kind === "absent" ? [] : [replacement(path, ABSENT, after, effect.part)];
  }

  /** A source of several targets gets the narrowest permissions that any of them asks for. */
  #furtherChmod(effect: Replacement): Effect[] {
    const { path, before, after } = effect;
    const mode = this.#modes.get(path) ?? 0;
    if (before.kind !== "file" || after.kind !== "file" || !isChmod(effect)) return [effect];
    const narrowest = narrowedTo(after.mode, mode);
    this.#modes.set(path, narrowest);
    if (narrowest === mode) return [];
    return [replacement(path, { ...before, mode }, { ...after, mode: narrowest })];
  }

  /** Whether the directory will hold none of its present files. Call it after `#ensure`. */
  #isFresh(directory: Path | undefined): boolean {
    return directory !== undefined && this.#directories.get(directory) !== "old";
  }

  /**
   * Makes sure that a directory will exist. For a removal, links above it are unfolded, but a
   * directory that the plan has removed is not made again.
   */
  #ensure(directory: Path | undefined, steps: Change[], isForRemoval = false): void {
    if (directory === undefined || this.#directories.has(directory)) return;
    const parent = parentOf(directory);
    this.#ensure(parent, steps, isForRemoval);
    if (this.#directories.has(directory)) return;
    const isGone = this.#removed.has(directory) || this.#isFresh(parent);
    if (isGone && isForRemoval) return;
    const stats = isGone ? undefined : lstat(directory);
    const link = stats?.isSymbolicLink()
      ? this.context.inspector.snapshot(directory, stats)
      : ABSENT;
    if (link.kind === "symlink" && this.#leadsIntoRepo(directory, link)) {
      steps.push(this.#unfold(directory, link));
    } else if (!stats) {
      steps.push(this.#make(directory, ABSENT));
    } else if (isDirectory(directory)) {
      this.#directories.set(directory, "old");
    } else {
      throw new DotError(
        "in-the-way",
        `${directory} stands where a directory is needed`,
        "move it away (`dot clean` does, if it is a leftover), then run the command again",
      );
    }
  }

  #leadsIntoRepo(path: Path, link: SymlinkSnapshot): boolean {
    if (this.context.repos.some((repo) => isWithin(path, repo.path))) return false;
    if (linksToFormerRepo(link, this.context.repos)) return true;
    const destination = this.context.inspector.destination(path, link.to);
    return this.#own.repoAt(realPath(destination)) !== undefined;
  }

  #make(path: Path, before: Snapshot, limit = 0o777): Change {
    this.#directories.set(path, "new");
    const exact = this.directoryMode?.(path);
    const after = {
      kind: "directory",
      mode: exact ?? newDirectoryMode() & (limit | 0o700),
    } as const;
    const isTarget = !this.#own.repoAt(path);
    const record = directoryRecord(path, this.#records.get(path), {
      made: true,
      mode: exact ?? null,
    });
    return {
      path,
      action: null,
      effects: [replacement(path, before, after)],
      records: isTarget ? [record] : [],
    };
  }

  /**
   * Replaces a linked directory with a directory of links, as stow does, except for what the plan
   * writes itself.
   */
  #unfold(path: Path, link: SymlinkSnapshot): Change {
    const { ledger } = this.context;
    const base = readBases(ledger, [path]).get(path);
    const parts = this.#spread(path, link, !link.to.startsWith("/"));
    return {
      path,
      action: "unfold",
      effects: parts.flatMap(({ effects }) => effects),
      records: [
        ...parts.flatMap(({ records }) => records),
        ...(base ? [baseRecord(path, base, null)] : []),
      ],
    };
  }

  #spread(path: Path, before: Snapshot, asRelative: boolean): Change[] {
    this.#touched ??= new PathScope(
      this.plan.changes.flatMap(({ effects }) => effects.map((it) => it.path)),
    );
    const real = realPath(path);
    const parts = [this.#make(path, before, stat(real)?.mode)];
    for (const name of isDirectory(real) ? listNames(real) : []) {
      const child = joinPath(path, name);
      if (this.#touched.has(child)) continue;
      if (this.#touched.touches(child)) {
        parts.push(...this.#spread(child, ABSENT, asRelative));
        continue;
      }
      const after = symlinkSnapshot(
        this.context.inspector.linkText(child, joinPath(real, name), asRelative),
      );
      parts.push({
        path: child,
        action: null,
        effects: [replacement(child, ABSENT, after)],
        records: [],
      });
    }
    return parts;
  }
}
