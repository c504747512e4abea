import { joinPath, nameOf, type Path } from "../../model/paths.js";
import { isDirectory, lstat, readLink } from "../../system/read.js";
import { isHomeName, isMarkedAsMirror, namesIn, PACKAGE_LISTS, resolvesTo } from "../detect.js";

export const STOWRC = ".stowrc";
export const LOCAL_IGNORE = ".stow-local-ignore";

/** The package of a repo that is stowed as a whole, by `stow .`. */
export const WHOLE_REPO = ".";

/** Folders in which people keep their packages when the repo holds other things too. */
const USUAL_FOLDERS = ["", "stow", "packages", "pkgs", "home", "dotfiles"];

/** After home, the usual `--target`. */
export const CONFIG_HOME: Path = "~/.config";

export function isMarkedAsStow(repo: Path): boolean {
  return [STOWRC, LOCAL_IGNORE, ".stow"].some((name) => lstat(joinPath(repo, name)));
}

export function looksStowed(repo: Path): boolean {
  if (isMarkedAsMirror(repo)) return false;
  if (isMarkedAsStow(repo) || usualStowDirectory(repo) !== undefined) return true;
  return isStowed(repo, "~") || holdsStowed(repo, CONFIG_HOME);
}

/**
 * The folder from which packages are stowed. If nothing is stowed, the first folder that seems to
 * hold packages.
 */
export function usualStowDirectory(repo: Path): Path | undefined {
  const within = (folders: string[]): Path[] => folders.map((folder) => joinPath(repo, folder));
  const inUse = within(["", ...foldersIn(repo)]).find((directory) =>
    foldersIn(directory).some((name) => isStowed(joinPath(directory, name), "~")),
  );
  if (inUse) return inUse;
  const strays = homeNamesIn(repo).length;
  return within(USUAL_FOLDERS).find((directory) => {
    const folders = foldersIn(directory);
    const packages = folders.filter((name) => looksLikePackage(joinPath(directory, name)));
    return packages.length > 2 * strays && 3 * packages.length >= folders.length;
  });
}

/** Whether the directory is stowed, as a whole or by any of its folders. */
export function holdsStowed(directory: Path, target: Path): boolean {
  return ["", ...foldersIn(directory)].some((name) => isStowed(joinPath(directory, name), target));
}

/** Whether the directory is one package, rather than a folder of packages. */
export function isOnePackage(directory: Path, target: Path): boolean {
  const folders = foldersIn(directory).map((name) => joinPath(directory, name));
  if (folders.some((folder) => isStowed(folder, target))) return false;
  if (isStowed(directory, target)) return true;
  if (nameOf(target) === ".config") {
    // Packages for ~/.config repeat their name: nvim/nvim/init.lua.
    const nested = folders.filter((folder) => lstat(joinPath(folder, nameOf(folder))));
    return 2 * nested.length <= folders.length;
  }
  const packages = folders.filter(looksLikePackage).length;
  if (packages === 0 && lstat(joinPath(directory, LOCAL_IGNORE))) return true;
  return homeNamesIn(directory).length > packages;
}

/** The folders that `stow *` would take. */
export function foldersIn(directory: Path): string[] {
  return namesIn(directory).filter(
    (name) =>
      !name.startsWith(".") && name !== PACKAGE_LISTS && isDirectory(joinPath(directory, name)),
  );
}

/** Whether stow has linked anything of a package into the target. Its links are relative. */
export function isStowed(source: Path, target: Path): boolean {
  return namesIn(source).some((name) => {
    const from = joinPath(source, name);
    return [...new Set([name, withDot(name)])].some((spelling) => {
      const to = joinPath(target, spelling);
      const found = lstat(to);
      if (found === undefined) return false;
      if (!resolvesTo(to, from)) return lstat(from)?.isDirectory() && isStowed(from, to);
      return found.isSymbolicLink() && !readLink(to).startsWith("/");
    });
  });
}

/** What `--dotfiles` makes of a name. */
export function withDot(name: string): string {
  return name.replace(/^dot-(?=[^.])/, ".");
}

function homeNamesIn(directory: Path): string[] {
  return namesIn(directory).filter((name) => isHomeName(withDot(name)));
}

export function looksLikePackage(folder: Path): boolean {
  return homeNamesIn(folder).length > 0 || lstat(joinPath(folder, LOCAL_IGNORE)) !== undefined;
}
