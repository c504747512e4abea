import type { Context } from "../../engine/context.js";
import { warnOfUnknown } from "../../engine/wanted/open-repos.js";
import { Wanted } from "../../engine/wanted/wanted.js";
import { ancestorsOf, comparePaths, joinPath, nameOf, type Path } from "../../model/paths.js";
import { places } from "../../system/places.js";
import { isDirectory, listChildren, realLocation } from "../../system/read.js";
import { isScratchFile } from "../../system/scratch-files.js";
import { isNeverManaged } from "../../system/walk.js";

export interface Unmanaged {
  readonly path: Path;
  /** A directory is listed as one if no repo has anything in it. */
  readonly kind: "file" | "symlink" | "directory";
}

/** By convention these hold no settings. */
const NO_SETTINGS: readonly Path[] = [
  "~/.cache",
  "~/.local/state",
  "~/.local/share/Trash",
  "~/.Trash",
];

/** Every dotfile in home that no repo manages or ignores. */
export async function listUnmanaged(context: Context): Promise<Unmanaged[]> {
  const wanted = await Wanted.readAll(context);
  warnOfUnknown(context.reporter, wanted.open);
  const { config, data, state, identity } = places();
  const own = [data, state, identity, ...context.repos.map(({ path }) => path)];
  // Each program has a directory of its own in these, so they are listed by what they hold.
  const shared = new Set([config, "~/.local", "~/.local/share", ...own.flatMap(ancestorsOf)]);

  const isSettled = (path: Path, isFolder: boolean): boolean =>
    wanted.entries.has(path) ||
    wanted.ignores(path, isFolder) ||
    wanted.own.describe(realLocation(path)) !== undefined;

  const listBelow = (directory: Path): Unmanaged[] =>
    listChildren(directory).flatMap((child) => {
      const [path, kind] = [joinPath(directory, child.name), kindOf(child)];
      if (!kind || !isDotfile(path) || isSettled(path, kind === "directory")) return [];
      const isMixed = (wanted.directories.has(path) || shared.has(path)) && isDirectory(path);
      return isMixed ? listBelow(path) : [{ path, kind }];
    });
  return listBelow("~").sort((a, b) => comparePaths(a.path, b.path));
}

function isDotfile(path: Path): boolean {
  if (!path.startsWith("~/.") || NO_SETTINGS.includes(path)) return false;
  return !isNeverManaged(nameOf(path)) && !isScratchFile(path);
}

/** Undefined for a socket, FIFO or device. */
function kindOf(child: ReturnType<typeof listChildren>[number]): Unmanaged["kind"] | undefined {
  if (child.isDirectory()) return "directory";
  if (child.isSymbolicLink()) return "symlink";
  return child.isFile() ? "file" : undefined;
}
