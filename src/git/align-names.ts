import type { SourceNaming } from "../model/merger.js";
import type { Git } from "./git.js";
import type { MergeSides } from "./merge-trees.js";
import { amendTree, type Item, listTree } from "./objects.js";

/** One name of a path: a directory above the file, or the file itself. */
interface Part {
  /** The same for this file or directory in every tree. */
  readonly id: string;
  readonly name: string;
  readonly isDirectory: boolean;
}

interface Side {
  readonly tree: string;
  readonly files: readonly { readonly parts: readonly Part[]; readonly item: Item }[];
  /** Each part's name by its id; null where the tree has two names for it. */
  readonly names: ReadonlyMap<string, string | null>;
}

/**
 * Gives each source one name in all the trees, with the settings of both sides. A merge then pairs
 * sources by their targets, and never leaves two for one.
 */
export function alignNames(git: Git, sides: MergeSides, naming: SourceNaming): MergeSides {
  const read = (tree: string): Side => readSide(git, tree, naming);
  const [ours, theirs, bases] = [read(sides.ours), read(sides.theirs), sides.bases.map(read)];
  const nameOf = ({ id, name, isDirectory }: Part): string => {
    const [base, mine, other] = [bases[0], ours, theirs].map((side) => side?.names.get(id));
    if (base === null || mine === null || other === null) return name;
    if (mine === undefined || other === undefined || mine === other) return mine ?? other ?? name;
    return naming.merge(base, mine, other, isDirectory);
  };
  const aligned = ({ tree, files }: Side): string => {
    const edits = new Map<string, Item | undefined>();
    for (const { parts, item } of files) {
      const [from, to] = [parts.map(({ name }) => name).join("/"), parts.map(nameOf).join("/")];
      if (from !== to) edits.set(from, undefined).set(to, item);
    }
    return edits.size > 0 ? amendTree(git, tree, edits) : tree;
  };
  return { bases: bases.map(aligned), ours: aligned(ours), theirs: aligned(theirs) };
}

function readSide(git: Git, tree: string, naming: SourceNaming): Side {
  const names = new Map<string, string | null>();
  const files = [...listTree(git, tree)].map(([path, item]) => {
    let id = "";
    const parts = path.split("/").map((name, index, all): Part => {
      const isDirectory = index < all.length - 1;
      id += naming.identify(name, isDirectory) + (isDirectory ? "/" : "");
      names.set(id, names.has(id) && names.get(id) !== name ? null : name);
      return { id, name, isDirectory };
    });
    return { parts, item };
  });
  return { tree, files, names };
}
