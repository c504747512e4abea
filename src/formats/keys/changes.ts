import { EMPTY_MAPPING, type KeyPath, type Setting } from "./format.js";
import { idOf, parentIds, parentsOf } from "./key-paths.js";

/** A setting with its place in a text. */
export interface Leaf extends Setting {
  readonly start: number;
}

export function byId<L extends Leaf>(leaves: readonly L[]): Map<string, L> {
  const map = new Map<string, L>();
  for (const leaf of leaves) map.set(idOf(leaf.path), leaf);
  return map;
}

/** What a copy has to achieve, whatever the format. */
export interface CopyPlan<L extends Leaf> {
  /** All settings of the result, by id. */
  readonly wanted: ReadonlyMap<string, L>;
  /** Those of them that may be written, in the order that `from` has. */
  readonly copied: readonly L[];
  /** The ids of the settings to remove, and of the parents that go with them. */
  readonly removed: ReadonlySet<string>;
  /** All names in the paths to copy. They rule out most keys of a large file cheaply. */
  readonly names: ReadonlySet<string | undefined>;
}

/** Where a format `nests`, a name is either a value or a mapping. In INI it can be both. */
export function planCopy<L extends Leaf>(
  target: ReadonlyMap<string, L>,
  from: ReadonlyMap<string, L>,
  paths: readonly KeyPath[],
  nests: boolean,
): CopyPlan<L> {
  const parents = (path: KeyPath): string[] => (nests ? parentsOf(path).map(idOf) : []);
  const targetParents = parentIds(nests ? target.values() : []);
  const fromParents = parentIds(nests ? from.values() : []);
  const wanted = new Map(target);
  const copied = new Set<string>();
  const removed = new Set<string>();
  const shrunk = new Set<string>();

  for (const path of paths) {
    const id = idOf(path);
    const leaf = from.get(id);
    if (leaf) {
      if (leaf.value === EMPTY_MAPPING && targetParents.has(id)) continue;
      copied.add(id);
      wanted.set(id, leaf);
      for (const parent of parents(path)) wanted.delete(parent);
    } else if (target.has(id) && !fromParents.has(id)) {
      removed.add(id);
      wanted.delete(id);
      for (const parent of parents(path)) shrunk.add(parent);
    }
  }

  if ([...copied].some((id) => targetParents.has(id))) {
    for (const [id, { path }] of target) {
      if (parents(path).some((parent) => copied.has(parent))) wanted.delete(id);
    }
  }

  const filled = parentIds(shrunk.size > 0 ? wanted.values() : []);
  for (const id of shrunk) {
    const leaf = from.get(id);
    if (filled.has(id) || leaf?.value !== EMPTY_MAPPING) continue;
    copied.add(id);
    wanted.set(id, leaf);
    for (const parent of parents(leaf.path)) filled.add(parent);
  }
  for (const id of shrunk) if (!filled.has(id) && !wanted.has(id)) removed.add(id);

  const inOrder = [...from.keys()]
    .filter((id) => copied.has(id))
    .flatMap((id) => from.get(id) ?? []);
  return { wanted, copied: inOrder, removed, names: new Set(paths.flat()) };
}

/** The part of a plan that a text does not fulfil yet. */
export interface Changes<L extends Leaf> {
  readonly toWrite: readonly L[];
  isRemoved(path: KeyPath): boolean;
}

export function changesLeft<L extends Leaf>(plan: CopyPlan<L>, actual: readonly L[]): Changes<L> {
  const isNamed = (path: KeyPath): boolean => plan.names.has(path.at(-1));
  const candidates = byId(actual.filter(({ path }) => isNamed(path)));
  const differing = plan.copied.filter((it) => candidates.get(idOf(it.path))?.value !== it.value);
  const isEmpty = (leaf: L): boolean => leaf.value === EMPTY_MAPPING;
  // A mapping becomes empty by the removal of its keys, so that its comments stay.
  const filled = parentIds(differing.some(isEmpty) ? actual : []);
  return {
    toWrite: differing.filter((leaf) => !(isEmpty(leaf) && filled.has(idOf(leaf.path)))),
    isRemoved: (path) => isNamed(path) && plan.removed.has(idOf(path)),
  };
}
