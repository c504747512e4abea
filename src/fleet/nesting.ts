import { ancestorsOf, comparePaths, joinPath, type Path, relativePath } from "../model/paths.js";
import { byCheckout } from "./checkout.js";
import type { Git } from "./git.js";
import { type Index, ignoredAmong, readIndex } from "./pending.js";

/** A git checkout with the managed files that are its own to commit. */
export interface Checkout {
  readonly git: Git;
  readonly index: Index;
  /** By their names from the checkout's top. */
  readonly managed: Set<string>;
  /** Submodules and separate repos inside it that hold managed files. */
  readonly nested: Checkout[];
}

/**
 * Shares a repo's files out among its checkouts, and returns the outermost ones. A `.git` inside a
 * checkout marks another only if the outer one has it as a submodule or ignores it. Otherwise it is
 * a plugin that was cloned into a tracked directory, and its files travel as files.
 */
export function checkoutsOf(
  root: Path,
  top: Path | undefined,
  files: readonly Path[],
  open: (top: Path) => Git,
): Checkout[] {
  const groups = byCheckout(files);
  const outermost: Checkout[] = [];
  const known = new Map<Path, Checkout>();
  const inner = [...groups.keys()].filter(
    (each) => each === root || ancestorsOf(each).includes(root),
  );

  for (const path of [...new Set(top ? [top, ...inner] : inner)].sort(comparePaths)) {
    const names = [...(groups.get(path)?.keys() ?? [])];
    const outer = ancestorsOf(path)
      .map((ancestor) => known.get(ancestor))
      .find(Boolean);
    const name = outer ? relativePath(path, outer.git.directory) : "";
    if (outer && !isSeparate(outer, name)) {
      for (const each of names) outer.managed.add(joinPath(name, each));
      continue;
    }
    const git = open(path);
    const checkout = { git, index: readIndex(git), managed: new Set(names), nested: [] };
    known.set(path, checkout);
    (outer?.nested ?? outermost).push(checkout);
  }
  return outermost;
}

function isSeparate({ git, index, managed }: Checkout, name: string): boolean {
  const inSubmodule = [name, ...ancestorsOf(name)].some((each) => index.gitlinks.has(each));
  return inSubmodule || ignoredAmong(git, [name], managed).size > 0;
}
