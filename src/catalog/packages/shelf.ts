import type { TextFormat } from "../../content/text.js";
import { compare, finder } from "./compare.js";
import { canHold, type Line, type List, packageLines, withPackages, withVersion } from "./list.js";
import type { Installed, Listed, ManagerName } from "./package.js";

/** Every list that one directory may have. One that has no file yet has no lines. */
export type Shelf = readonly (List & { readonly exists: boolean; readonly format: TextFormat })[];

export function listedOn(shelf: Shelf, manager: ManagerName): Listed[] {
  return shelf.flatMap((list) => packageLines(list, manager)).map(({ listed }) => listed);
}

export function hasList(shelf: Shelf, manager: ManagerName): boolean {
  return shelf.some((list) => list.exists && canHold(list, manager));
}

/**
 * The lists with what is installed added and versions brought up to date. `dropped` decides about
 * each name that is not installed, or only as a dependency.
 */
export function restock(
  shelf: Shelf,
  manager: ManagerName,
  installed: readonly Installed[],
  dropped: (name: string) => boolean,
): Shelf {
  const listed = listedOn(shelf, manager);
  const find = finder(manager, installed);
  // MacPorts lists every version that it has, so one line with the right version is enough.
  const current = new Set(
    listed.filter(({ name, version }) => find(name)?.version === version).map(({ name }) => name),
  );
  const revise = (line: Line): Line[] => {
    if (line.type !== "package" || line.manager !== manager || line.listed.conditional)
      return [line];
    const { name } = line.listed;
    const here = find(name);
    if ((!here || (here.implicit && !here.unexplained)) && dropped(name)) return [];
    return [here?.version && !current.has(name) ? withVersion(line, here.version) : line];
  };
  const { extra } = compare(manager, listed, installed);
  const home = homeOf(shelf, manager);
  return shelf.map((list) => {
    const revised = { ...list, lines: list.lines.flatMap(revise) };
    return list === home ? { ...revised, ...withPackages(revised, manager, extra) } : revised;
  });
}

/** The list that takes a manager's new packages: for choice, where its others are. */
export function homeOf(shelf: Shelf, manager: ManagerName): List | undefined {
  const fit = shelf.filter((list) => canHold(list, manager));
  return (
    fit.find((list) => packageLines(list, manager).length > 0) ??
    fit.find(({ exists }) => exists) ??
    fit[0]
  );
}
