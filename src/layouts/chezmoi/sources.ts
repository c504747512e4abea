import { isWithin, joinPath, type Path, relativePath } from "../../model/paths.js";
import { isNeverManaged, walk } from "../../system/walk.js";
import type { ChezmoiRepo } from "./chezmoi-repo.js";
import { parseDirectoryName, parseFileName } from "./names.js";

/** Every file that chezmoi may read on some host. At the top, other hidden files serve the repo. */
export function listSources({ root }: Pick<ChezmoiRepo, "root">): Path[] {
  const { files } = walk(
    root,
    (relative, name) => isNeverManaged(name) || isHousekeeping(relative),
  );
  return files.map((relative) => joinPath(root, relative));
}

export function isSourcePlace({ root }: Pick<ChezmoiRepo, "root">, path: Path): boolean {
  return isWithin(path, root) && !isHousekeeping(relativePath(path, root));
}

function isHousekeeping(relative: string): boolean {
  return /^\.(?!chezmoi)/.test(relative);
}

/** The target that a source's name gives, whether or not the source exists. */
export function targetOfSource(chezmoi: ChezmoiRepo, source: Path): Path | undefined {
  const { root, destination, encryption } = chezmoi;
  const names = source.startsWith(`${root}/`) ? relativePath(source, root).split("/") : [];
  const last = names.pop();
  if (last === undefined || [...names, last].some((it) => it.startsWith("."))) return undefined;
  const file = parseFileName(last, encryption.suffix);
  const relative = [...names.map((it) => parseDirectoryName(it).name), file.name].join("/");
  return file.type === "run" ? undefined : joinPath(destination, relative);
}
