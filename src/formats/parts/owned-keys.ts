import { type DroppedKey, droppedKeys, isSmallPart, type Part } from "../../model/part.js";
import { hashText } from "../../system/hash.js";
import { EMPTY_MAPPING, type KeyPath } from "../keys/format.js";
import { idOf, parentsOf } from "../keys/key-paths.js";
import type { Leftovers, ManagedPart, PartBase, PartSides } from "./part.js";
import { changedPaths, keyName, pathsInAny, type Settings } from "./settings.js";
import type { SettingsFormat } from "./settings-format.js";

/** Manages a file key by key: the keys that its source has, or all of them. Order and spacing are no part of it. */
export class OwnedKeys implements ManagedPart {
  readonly #ownsAll: boolean;
  readonly #local: readonly string[];

  constructor(
    private readonly format: SettingsFormat,
    private readonly part: Part,
  ) {
    this.#ownsAll = !isSmallPart(part);
    this.#local = part.type === "keys" ? part.local : [];
  }

  compare(target: Buffer, wanted: Buffer, base: PartBase | undefined): PartSides {
    const { format } = this;
    const [disk, repo] = [format.read(target), format.read(wanted)];
    const known = base && format.tryRead(base.bytes);
    const isShared = this.#sharedAmong(disk, repo, known ?? repo);
    const isOwned = (path: KeyPath): boolean =>
      isShared(path) && (this.#ownsAll || isClaimed(repo, path));
    // An empty mapping on disk only waits for the keys that the source has in it.
    const isWaiting = (path: KeyPath): boolean =>
      !this.#ownsAll && disk.valueAt(path) === EMPTY_MAPPING && repo.hasBelow(path);
    const owned = pathsInAny(repo, disk).filter((path) => isOwned(path) && !isWaiting(path));
    const differing = owned.filter((path) => !this.#isSameAt(path, disk, repo));
    const about = {
      differing: differing.map(keyName),
      leftovers:
        base &&
        known &&
        this.#leftovers(target, wanted, base, (path) => isShared(path) && !isOwned(path)),
    };

    const isOnDisk = (path: KeyPath): boolean =>
      disk.valueAt(path) !== undefined || disk.hasBelow(path);
    const isGone = !this.#ownsAll && owned.length > 0 && !owned.some(isOnDisk);
    if (isGone && (!known || owned.some((path) => known.valueAt(path) !== undefined))) {
      return { actual: undefined, agreed: undefined, differing: about.differing };
    }
    // Without a base, a key that the target lacks is new to it, and setting it overwrites nothing.
    const former = known ?? format.read();
    const agreedBytes = known ? base?.bytes : undefined;
    const agreed = format.copy(
      wanted,
      agreedBytes,
      differing.filter((path) => former.valueAt(path) !== repo.valueAt(path)),
    );
    if (differing.every((path) => disk.valueAt(path) === former.valueAt(path)))
      return { actual: agreed, agreed, ...about };
    return { actual: format.copy(wanted, target, differing), agreed: known && agreed, ...about };
  }

  change(
    target: Buffer,
    before: Buffer | undefined,
    after: Buffer | undefined,
  ): Buffer | undefined {
    const changed = this.format.copy(target, after, this.#touched(target, before, after));
    if (after) return changed;
    const hasRest =
      this.part.type === "blocks" ? changed.length > 0 : this.format.read(changed).all.length > 0;
    // Comments in a file of which dot has only some keys are someone else's.
    const hasComments =
      !this.#ownsAll && /[^\s{}]/.test(changed.toString()) && !before?.equals(target);
    return hasRest || hasComments ? changed : undefined;
  }

  fits(target: Buffer, before: Buffer | undefined, after: Buffer | undefined): boolean {
    const [disk, old, now] = [
      this.format.read(target),
      this.format.read(before),
      this.format.read(after),
    ];
    return this.#touched(target, before, after).every((path) =>
      [old, now].some((it) => this.#isSameAt(path, disk, it)),
    );
  }

  #touched(target: Buffer, before: Buffer | undefined, after: Buffer | undefined): KeyPath[] {
    const [disk, old, now] = [
      this.format.read(target),
      this.format.read(before),
      this.format.read(after),
    ];
    return changedPaths(old, now).filter(this.#sharedAmong(disk, old, now));
  }

  /** Others may put keys into an empty mapping, unless dot owns them all. */
  #isSameAt(path: KeyPath, disk: Settings, other: Settings): boolean {
    const value = other.valueAt(path);
    return (
      disk.valueAt(path) === value ||
      (!this.#ownsAll && value === EMPTY_MAPPING && disk.hasBelow(path))
    );
  }

  /** Tests whether a key is not local. A mapping that holds only local keys counts as local too. */
  #sharedAmong(...all: readonly Settings[]): (path: KeyPath) => boolean {
    const local = this.#local.flatMap((typed) => all.flatMap((settings) => settings.named(typed)));
    const ids = new Set(local.map(({ path }) => idOf(path)));
    const isEmptyParent = (path: KeyPath): boolean =>
      this.#local.some((typed) => typed.startsWith(`${keyName(path)}.`)) &&
      all.every((settings) => (settings.valueAt(path) ?? EMPTY_MAPPING) === EMPTY_MAPPING);
    return (path) => !ids.has(idOf(path)) && !isEmptyParent(path);
  }

  #leftovers(
    target: Buffer,
    wanted: Buffer,
    base: PartBase,
    isFree: (path: KeyPath) => boolean,
  ): Leftovers | undefined {
    // If dot managed all of the file before, its other keys were let go, and not dropped.
    if (this.#ownsAll || base.part?.type !== this.part.type || !isSmallPart(base.part))
      return undefined;
    const disk = this.format.read(target);
    const inBase = this.format
      .read(base.bytes)
      .all.map(({ path, value }): DroppedKey => ({ path, hash: hashText(value) }));
    const byId = new Map(
      [...droppedKeys(base.part), ...inBase].map((key) => [idOf(key.path), key]),
    );
    const keys = [...byId.values()].filter(
      ({ path }) => isFree(path) && disk.valueAt(path) !== undefined,
    );
    if (keys.length === 0) return undefined;
    return {
      keys,
      bytes: this.format.copy(
        wanted,
        target,
        keys.map(({ path }) => path),
      ),
      isEdited: keys.some(({ path, hash }) => hashText(disk.valueAt(path) ?? "") !== hash),
    };
  }
}

/** Whether the source has a key, or has something that cannot stand beside it. */
function isClaimed(repo: Settings, path: KeyPath): boolean {
  if (repo.valueAt(path) !== undefined || repo.hasBelow(path)) return true;
  return parentsOf(path).some(
    (parent) => (repo.valueAt(parent) ?? EMPTY_MAPPING) !== EMPTY_MAPPING,
  );
}
