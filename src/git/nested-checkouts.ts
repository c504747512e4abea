import { ancestorsOf, comparePaths, joinPath, type Path, relativePath } from "../model/paths.js";
import type { Checkout } from "./checkout.js";
import { byCheckout } from "./locate.js";
import { type Index, ignoredAmong, readIndex } from "./pending.js";

/** A git checkout with the managed files that are its own to commit. */
export interface ManagedCheckout extends Checkout {
  readonly index: Index;
  /** By their names from the checkout's top. */
  readonly managed: Set<string>;
  /** Submodules and separate repos inside it that hold managed files. */
  readonly nested: ManagedCheckout[];
}

/**
 * Assigns a repo's files to its checkouts, and returns the outermost ones. A `.git` inside a
 * checkout marks another checkout only if the outer one has it as a submodule or ignores it.
 * Otherwise it is a plugin that was cloned into a tracked directory, and its files are committed as
 * plain files.
 */
export function assignToCheckouts(
  root: Path,
  top: Path | undefined,
  files: readonly Path[],
  open: (top: Path) => Checkout,
): ManagedCheckout[] {
  const groups = byCheckout(files);
  const outermost: ManagedCheckout[] = [];
  const known = new Map<Path, ManagedCheckout>();
  const inner = [...groups.keys()].filter(
    (each) => each === root || ancestorsOf(each).includes(root),
  );

  for (const path of [...new Set(top ? [top, ...inner] : inner)].sort(comparePaths)) {
    const names = [...(groups.get(path)?.keys() ?? [])];
    const outer = ancestorsOf(path)
      .map((ancestor) => known.get(ancestor))
      .find(Boolean);
    const name = outer ? relativePath(path, outer.top) : "";
    if (outer && !isSeparate(outer, name)) {
      for (const each of names) outer.managed.add(joinPath(name, each));
      continue;
    }
    const opened = open(path);
    const checkout = {
      ...opened,
      index: readIndex(opened.git),
      managed: new Set(names),
      nested: [],
    };
    known.set(path, checkout);
    (outer?.nested ?? outermost).push(checkout);
  }
  return outermost;
}

function isSeparate({ git, index, managed }: ManagedCheckout, name: string): boolean {
  const inSubmodule = [name, ...ancestorsOf(name)].some((each) => index.gitlinks.has(each));
  return inSubmodule || ignoredAmong(git, [name], managed).size > 0;
}
