import { keyOf } from "./managers.js";
import type { Installed, Listed, ManagerName } from "./package.js";

export interface Difference {
  /** Listed, and not here under any of its names. */
  readonly missing: readonly Listed[];
  /** Installed explicitly, and not listed. */
  readonly extra: readonly Installed[];
}

export function comparePackages(
  manager: ManagerName,
  listed: readonly Listed[],
  installed: readonly Installed[],
): Difference {
  const find = finder(manager, installed);
  const matched = new Set(listed.map(({ name }) => find(name)));
  const missing = listed.filter(({ name, conditional }) => !conditional && !find(name));
  return {
    missing: [...new Map(missing.map((each) => [keyOf(manager, each.name), each])).values()],
    extra: installed.filter((each) => !each.implicit && !matched.has(each)),
  };
}

/** Looks a package up by any spelling of its name. A real name outranks another's alias. */
export function finder(
  manager: ManagerName,
  installed: readonly Installed[],
): (name: string) => Installed | undefined {
  const byKey = new Map([
    ...installed.flatMap((each) =>
      (each.aliases ?? []).map((alias) => [keyOf(manager, alias), each] as const),
    ),
    ...installed.map((each) => [keyOf(manager, each.name), each] as const),
  ]);
  return (name) => byKey.get(keyOf(manager, name));
}
