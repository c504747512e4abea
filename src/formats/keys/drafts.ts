import type { Leaf } from "./changes.js";

export interface SpelledLeaf extends Leaf {
  /** Each name of the path as the file has it, with its quotes. */
  readonly keys: readonly string[];
}

/** A key to write: either a setting, or a mapping with further keys to write. */
export interface Draft<L> {
  readonly key: string;
  readonly leaf?: L;
  readonly children: Drafts<L>;
}

export type Drafts<L> = Map<string, Draft<L>>;

/** The settings as a tree, so that new keys with one parent are written together. */
export function draftsOf<L extends SpelledLeaf>(leaves: readonly L[]): Drafts<L> {
  const top: Drafts<L> = new Map();
  for (const leaf of leaves) {
    let level = top;
    for (const [depth, name] of leaf.path.entries()) {
      const draft = level.get(name) ?? {
        key: leaf.keys[depth] ?? name,
        leaf: depth === leaf.path.length - 1 ? leaf : undefined,
        children: new Map(),
      };
      level.set(name, draft);
      level = draft.children;
    }
  }
  return top;
}
