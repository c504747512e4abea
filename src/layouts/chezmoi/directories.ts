import { groupBy } from "../../model/group-by.js";
import { joinPath, type Path, parentOf } from "../../model/paths.js";
import { isDirectory, listNames } from "../../system/read.js";
import type { RepoContents } from "../layout.js";
import type { ChezmoiRepo } from "./chezmoi-repo.js";
import { twoSources } from "./entries.js";
import { modeFor } from "./names.js";
import type { SourceFolder } from "./tree.js";

type Directories = Required<
  Pick<
    RepoContents,
    | "directories"
    | "directoryModes"
    | "trackedDirectories"
    | "looseDirectories"
    | "absent"
    | "unknown"
  >
>;

/** What the source directories ask for. `absent` holds the other paths that must not exist. */
export function readDirectories(chezmoi: ChezmoiRepo, absent: readonly Path[]): Directories {
  const { tree, notes, umask } = chezmoi;
  const kept = tree.folders.filter(({ attributes }) => !attributes.has("remove"));
  const exact = new Set(targetsOf(kept.filter(({ attributes }) => attributes.has("exact"))));
  const directories = targetsOf(kept);
  const isLoose = (path: Path): boolean =>
    exact.has(parentOf(path) ?? path) && !exact.has(path) && !notes.covers("tracked", path);
  return {
    directories,
    directoryModes: new Map(kept.map((it) => [it.target, modeFor(it.attributes, true, umask)])),
    trackedDirectories: [
      ...exact,
      ...notes.pathsOf("tracked").filter((it) => directories.includes(it)),
    ],
    looseDirectories: directories.filter(isLoose),
    absent: withEmptied(tree.folders, absent),
    unknown: findClashes(tree.folders),
  };
}

function targetsOf(folders: readonly SourceFolder[]): Path[] {
  return folders.map(({ target }) => target);
}

/** A `remove_` directory goes only if nothing stays in it. */
function withEmptied(folders: readonly SourceFolder[], absent: readonly Path[]): Path[] {
  const gone = new Set(absent);
  for (const { target, attributes } of folders.toReversed()) {
    if (!attributes.has("remove")) continue;
    const names = isDirectory(target) ? listNames(target) : [];
    if (names.every((name) => gone.has(joinPath(target, name)))) gone.add(target);
  }
  return [...gone];
}

/** Several source directories may give one target, if they agree on its attributes. */
function findClashes(folders: readonly SourceFolder[]): Directories["unknown"] {
  const spelled = ({ attributes }: SourceFolder): string => [...attributes].join();
  return [...groupBy(folders, ({ target }) => target)].flatMap(([path, [first, ...others]]) => {
    const rival = first && others.find((it) => spelled(it) !== spelled(first));
    return first && rival ? { path, problem: twoSources(path, first.source, rival.source) } : [];
  });
}
