import { APPS } from "../../apps/index.js";
import { pathHere } from "../../apps/locate.js";
import type { Wanted } from "../../engine/wanted/wanted.js";
import { isWithin, type Path } from "../../model/paths.js";
import { shellWord } from "../../model/shell-word.js";
import type { TrackItem } from "./item.js";

export interface ResolvedItem {
  readonly item: TrackItem;
  readonly path: Path;
}

/**
 * Adds what the files of a program that was asked for by name include. For a config that was named
 * by its path, it only notes them: the user has chosen the files.
 */
export async function withIncludes(
  items: readonly ResolvedItem[],
  wanted: Wanted,
  note: (message: string) => void,
): Promise<ResolvedItem[]> {
  const all = [...items];
  const isTaken = (path: Path): boolean => all.some((it) => isWithin(path, it.path));
  for (const app of APPS.filter(({ includes }) => includes)) {
    const places = app.places.flatMap((place) => pathHere(place) ?? []).filter(isTaken);
    if (places.length === 0) continue;
    const { unmanagedIncludes } = await import("../discover/included.js");
    const { files, installed } = unmanagedIncludes(app, places, wanted);
    const missing = files.filter((path) => !isTaken(path));
    if (items.some(({ item }) => item.app === app.name)) {
      all.push(...missing.map((path) => ({ path, item: { path, listed: true } })));
    } else if (missing.length > 0) {
      note(
        `${app.name} also loads ${missing.join(", ")}, which no repo has: \`dot track --app ${shellWord(app.name)}\` takes that too`,
      );
    }
    const absent = installed.filter((path) => !isTaken(path));
    if (absent.length > 0)
      note(`${app.name} also loads ${absent.join(", ")}: install that on each machine`);
  }
  return all;
}
