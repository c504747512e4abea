import { readdirSync } from "node:fs";
import { requireNoPendingRows } from "../../disk/databases.js";
import { isChmod } from "../../disk/evidence.js";
import { symlinkTo } from "../../disk/hash.js";
import { expand } from "../../disk/home.js";
import { NEW_DIRECTORY_MODE } from "../../disk/new-modes.js";
import { isDirectory, lstat, realPath, stat } from "../../disk/read.js";
import { readBases, readDirectories } from "../../ledger/entries.js";
import { DotError, problemOf } from "../../model/errors.js";
import type { DirectoryRecord } from "../../model/finding.js";
import { narrowedTo } from "../../model/mode.js";
import { isWithin, joinPath, type Path, parentOf } from "../../model/paths.js";
import {
  baseRecord,
  type Change,
  directoryRecord,
  type Effect,
  type Plan,
  type Replacement,
  type Skip,
  skipFor,
} from "../../model/plan.js";
import { ABSENT, type Snapshot, type SymlinkSnapshot } from "../../model/snapshot.js";
import { OwnFiles } from "../session/own-files.js";
import { Scope } from "../session/scope.js";
import type { Session } from "../session/session.js";
import { namesFormerRepo } from "../survey/former-places.js";

/** The permissions of a directory that has to be made, where a manifest gives them. */
export type DirectoryMode = (path: Path) => number | undefined;

/**
 * Completes a plan with what its effects need underfoot: missing directories are made, and a link
 * into a repo is unfolded, so that nothing meant for a target ever reaches a source.
 */
export function withGroundwork(session: Session, plan: Plan, modeOf?: DirectoryMode): Plan {
  if (plan.changes.length === 0) return plan;
  const ground = new Ground(session, plan, modeOf);
  const changes: Change[] = [];
  const skipped: Skip[] = [...plan.skipped];
  for (const change of plan.changes) {
    try {
      const effects = change.effects.flatMap((effect) => ground.prepare(effect, changes));
      const isSame =
        effects.length === change.effects.length &&
        effects.every((it, at) => it === change.effects[at]);
      changes.push(isSame ? change : { ...change, effects });
    } catch (error) {
      if (plan.atomic) throw error;
      skipped.push(skipFor(change.path, problemOf(error, change.path)));
    }
  }
  return { ...plan, changes, skipped };
}

/** The directories as they will be when each effect's turn comes. */
class Ground {
  /** `new` ones are made by the plan, so that nothing stands in them yet. */
  readonly #directories = new Map<Path, "old" | "new">();
  readonly #written = new Set<Path>();
  readonly #removed = new Set<Path>();
  /** The files whose permissions the plan has changed so far. */
  readonly #modes = new Map<Path, number>();
  readonly #own: OwnFiles;
  readonly #records: ReadonlyMap<Path, DirectoryRecord>;
  #touched: Scope | undefined;

  constructor(
    private readonly session: Session,
    private readonly plan: Plan,
    private readonly modeOf: DirectoryMode | undefined,
  ) {
    this.#own = new OwnFiles(session.repos);
    this.#records = readDirectories(session.db);
  }

  /** Adds the steps that the effect needs to `steps`, and returns it as it then has to be. */
  prepare(effect: Effect, steps: Change[]): Effect[] {
    if ("to" in effect) {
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
    return after.kind === "absent" ? [] : [{ path, before: ABSENT, after }];
  }

  /** A source of several targets gets the narrowest permissions that any of them asks for. */
  #furtherChmod(effect: Replacement): Effect[] {
    const { path, before, after } = effect;
    const mode = this.#modes.get(path) ?? 0;
    if (before.kind !== "file" || after.kind !== "file" || !isChmod(effect)) return [effect];
    const narrowest = narrowedTo(after.mode, mode);
    this.#modes.set(path, narrowest);
    if (narrowest === mode) return [];
    return [{ path, before: { ...before, mode }, after: { ...after, mode: narrowest } }];
  }

  /** Whether nothing that is in the directory now will be there. Ask after `#ensure`. */
  #isFresh(directory: Path | undefined): boolean {
    return directory !== undefined && this.#directories.get(directory) !== "old";
  }

  /** A removal needs the links above it unfolded, but no directory that the plan has done away with. */
  #ensure(directory: Path | undefined, steps: Change[], isForRemoval = false): void {
    if (directory === undefined || this.#directories.has(directory)) return;
    const parent = parentOf(directory);
    this.#ensure(parent, steps, isForRemoval);
    if (this.#directories.has(directory)) return;
    const isGone = this.#removed.has(directory) || this.#isFresh(parent);
    if (isGone && isForRemoval) return;
    const stats = isGone ? undefined : lstat(directory);
    const link = stats?.isSymbolicLink() ? this.session.inspector.look(directory, stats) : ABSENT;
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
    if (this.session.repos.some((repo) => isWithin(path, repo.path))) return false;
    if (namesFormerRepo(link, this.session.repos)) return true;
    const destination = this.session.inspector.destination(path, link.to);
    return this.#own.repoAt(realPath(destination)) !== undefined;
  }

  #make(path: Path, before: Snapshot, limit = 0o777): Change {
    this.#directories.set(path, "new");
    const exact = this.modeOf?.(path);
    const after = {
      kind: "directory",
      mode: exact ?? NEW_DIRECTORY_MODE & (limit | 0o700),
    } as const;
    const isTarget = !this.#own.repoAt(path);
    const record = directoryRecord(path, this.#records.get(path), {
      made: true,
      mode: exact ?? null,
    });
    return {
      path,
      action: null,
      effects: [{ path, before, after }],
      records: isTarget ? [record] : [],
    };
  }

  /** As stow does it: the link becomes a directory of links, less what the plan writes itself. */
  #unfold(path: Path, link: SymlinkSnapshot): Change {
    const { db } = this.session;
    const base = readBases(db, [path]).get(path);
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
    this.#touched ??= new Scope(
      this.plan.changes.flatMap(({ effects }) => effects.map((it) => it.path)),
    );
    const real = realPath(path);
    const parts = [this.#make(path, before, stat(real)?.mode)];
    for (const name of isDirectory(real) ? readdirSync(expand(real)) : []) {
      const child = joinPath(path, name);
      if (this.#touched.has(child)) continue;
      if (this.#touched.touches(child)) {
        parts.push(...this.#spread(child, ABSENT, asRelative));
        continue;
      }
      const after = symlinkTo(
        this.session.inspector.linkText(child, joinPath(real, name), asRelative),
      );
      parts.push({
        path: child,
        action: null,
        effects: [{ path: child, before: ABSENT, after }],
        records: [],
      });
    }
    return parts;
  }
}
