import { toProblem } from "../../../model/errors.js";
import { ancestorsOf, isWithin, joinPath, type Path } from "../../../model/paths.js";
import { exists } from "../../../system/read.js";
import type { LayoutResult } from "../../layout.js";
import type { ChezmoiRepo } from "../chezmoi-repo.js";
import { cloneCommand, cloneStep } from "./clones.js";
import { filterOf } from "./describe.js";
import { type External, listExternals } from "./list.js";
import { type Claims, requestFor } from "./requests.js";

/** chezmoi would deploy a file whose name does not start with a dot. */
const LOCK = ".dot-lock";

/** Adds the repo's externals to what its sources ask for. */
export async function withExternals(
  chezmoi: ChezmoiRepo,
  own: LayoutResult,
): Promise<LayoutResult> {
  const { repo, tree, umask } = chezmoi;
  const { externals, unknown } = await listExternals(chezmoi);
  const clones = externals.filter(({ type }) => type === "git-repo");
  const isInClone = (path: Path): boolean => clones.some(({ target }) => isWithin(path, target));
  const parents = impliedParents(chezmoi, externals).filter((path) => !isInClone(path));
  const steps = clones.map((clone) => cloneStep(chezmoi, clone, clones));
  const claims: Claims = { files: new Map(), exactDirectories: new Set() };
  const lock = joinPath(repo.path, LOCK);
  return {
    ...own,
    unknown: [...(own.unknown ?? []), ...unknown],
    directories: [...(own.directories ?? []), ...parents],
    directoryModes: new Map([
      ...parents.map((path) => [path, 0o777 & ~umask] as const),
      ...(own.directoryModes ?? []),
    ]),
    looseDirectories: [...(own.looseDirectories ?? []), ...parents],
    configFiles: [
      ...(own.configFiles ?? []),
      ...tree.externals.map(({ source }) => source),
      ...[lock].filter(exists),
    ],
    ignores: (target, isDirectory) => isInClone(target) || !!own.ignores?.(target, isDirectory),
    // The scripts that run after the files may need the clones.
    steps: () => [...steps, ...(own.steps?.() ?? [])],
    needsTrust: () => [...(own.needsTrust?.() ?? []), ...externals.flatMap(commandsOf)],
    downloads: {
      lock,
      requests: externals
        .filter(({ type }) => type !== "git-repo")
        .map((external) => requestFor(chezmoi, external, claims)),
      // The lists are templates, so any URL may be another host's.
      mayUse: () => true,
    },
    edit: async () => new (await import("./editor.js")).ExternalsEditor(chezmoi, claims),
  };
}

/** The directories above the externals that have no source. chezmoi makes even ignored ones. */
function impliedParents(
  { repo, tree, destination }: ChezmoiRepo,
  externals: readonly External[],
): Path[] {
  if (!repo.trusted) return [];
  const own = new Set([destination, ...tree.folders.map(({ target }) => target)]);
  const above = new Set(externals.flatMap(({ target }) => ancestorsOf(target)));
  return [...above].filter((path) => isWithin(path, destination) && !own.has(path));
}

function commandsOf(external: External): string[] {
  const { type, target, fields } = external;
  try {
    if (type === "git-repo") return [`the step clone ${target}: ${cloneCommand(external)}`];
    const filter = filterOf(fields);
    return filter ? [`the filter of ${target}: ${filter}`] : [];
  } catch (error) {
    return [`the external ${target} (${toProblem(error).message})`];
  }
}
