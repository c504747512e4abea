import type { KeyPath } from "./format.js";

/** A text that stands for a path in maps and sets. */
export function idOf(path: KeyPath): string {
  return JSON.stringify(path);
}

export function startsWith(path: KeyPath, prefix: KeyPath): boolean {
  return prefix.length <= path.length && prefix.every((name, index) => name === path[index]);
}

/** The paths of the mappings around a setting, the innermost first and without the top. */
export function parentsOf(path: KeyPath): KeyPath[] {
  return path.slice(1).map((_, index) => path.slice(0, -1 - index));
}

/** The ids of all mappings that hold one of these settings. */
export function parentIds(leaves: Iterable<{ readonly path: KeyPath }>): Set<string> {
  const ids = new Set<string>();
  let previous: KeyPath = [];
  for (const { path } of leaves) {
    const isSibling = path.length === previous.length && startsWith(previous, path.slice(0, -1));
    previous = path;
    if (isSibling) continue;
    for (let length = path.length - 1; length > 0; length--) {
      const id = idOf(path.slice(0, length));
      if (ids.has(id)) break;
      ids.add(id);
    }
  }
  return ids;
}
