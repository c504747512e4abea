import { isWithin, type Path } from "../model/paths.js";
import { isDirectory } from "../system/read.js";
import { APPS } from "./index.js";
import { pathHere } from "./locate.js";

/** A directory in which a program keeps caches, state or credentials beside its settings. */
export interface StateDirectory {
  readonly title: string;
  readonly path: Path;
  /** In gitignore syntax. */
  readonly leaveOut: readonly string[];
}

/** Those that exist at and below a directory. */
export function stateDirectoriesIn(root: Path): StateDirectory[] {
  return APPS.flatMap(({ title, places, leaveOut, state = [] }) =>
    [...(leaveOut ? places.map((place) => [place, leaveOut] as const) : []), ...state].flatMap(
      ([place, leaveOut]) => {
        const path = pathHere(place);
        return path && isWithin(path, root) && isDirectory(path) ? { title, path, leaveOut } : [];
      },
    ),
  );
}
