import type { TextFormat } from "../text/encoding.js";
import { comparePackages, finder } from "./compare.js";
import { canHold, type Line, type List, packageLines, withPackages, withVersion } from "./list.js";
import type { Installed, Listed, ManagerName } from "./package.js";

/** Every list that one directory may have. One that has no file yet has no lines. */
export type PackageLists = readonly (List & {
  readonly exists: boolean;
  readonly format: TextFormat;
})[];

export function listedOn(packageLists: PackageLists, manager: ManagerName): Listed[] {
  return packageLists.flatMap((list) => packageLines(list, manager)).map(({ listed }) => listed);
}

export function hasList(packageLists: PackageLists, manager: ManagerName): boolean {
  return packageLists.some((list) => list.exists && canHold(list, manager));
}

/**
 * The lists with what is installed added and versions brought up to date. `dropped` decides about
 * each name that is not installed, or only as a dependency.
 */
export function updateLists(
  packageLists: PackageLists,
  manager: ManagerName,
  installed: readonly Installed[],
  dropped: (name: string) => boolean,
): PackageLists {
  const listed = listedOn(packageLists, manager);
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
  const { extra } = comparePackages(manager, listed, installed);
  const home = listFor(packageLists, manager);
  return packageLists.map((list) => {
    const revised = { ...list, lines: list.lines.flatMap(revise) };
    return list === home ? { ...revised, ...withPackages(revised, manager, extra) } : revised;
  });
}

/**
 * The list that takes a manager's new packages. It is the list that has its others, if any does.
 */
export function listFor(packageLists: PackageLists, manager: ManagerName): List | undefined {
  const fit = packageLists.filter((list) => canHold(list, manager));
  return (
    fit.find((list) => packageLines(list, manager).length > 0) ??
    fit.find(({ exists }) => exists) ??
    fit[0]
  );
}
