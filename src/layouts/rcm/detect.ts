import { isWithin, joinPath, type Path } from "../../model/paths.js";
import { lstat, stat } from "../../system/read.js";
import { isHomeName, isMarkedAsMirror, namesIn } from "../detect.js";
import { RC_NAMES as DOTFILESRC_NAMES } from "../dotfilesrc/locate.js";
import { looksStowed } from "../stow/detect.js";
import { namedDirectories } from "./directories.js";
import { RCRC, readRcrc, toSettings, usersRcrc } from "./rcrc.js";

export function looksLikeRcm(repo: Path): boolean {
  const has = (name: string): boolean => lstat(joinPath(repo, name)) !== undefined;
  if (isMarkedAsMirror(repo) || DOTFILESRC_NAMES.some(has)) return false;
  const names = namesIn(repo);
  const variants = names.filter((name) => /^(?:host|tag)-./.test(name));
  if (has(RCRC) || variants.some((folder) => has(`${folder}/${RCRC}`))) return true;

  // Other layouts may show the weaker signs too, but their files have the names that home has.
  const isUndotted = (folder: string): boolean =>
    !namesIn(joinPath(repo, folder)).some((name) => name !== `.${RCRC}` && isHomeName(name));
  const hasSign =
    ["hooks/pre-up", "hooks/post-up"].some(has) ||
    variants.some((name) => name.startsWith("tag-") && stat(joinPath(repo, name))?.isDirectory()) ||
    configuredDirectories().some((directory) => isWithin(directory, repo));
  return hasSign && ["", ...variants].every(isUndotted) && !looksStowed(repo);
}

/** The directories that the user's rcrc names, as far as its plain assignments tell. */
export function configuredDirectories(): Path[] {
  try {
    const { path, values } = readRcrc([usersRcrc()]);
    return path ? namedDirectories(toSettings(values)) : [];
  } catch {
    // A broken rcrc is reported when a repo is read with it, and must not stop other layouts.
    return [];
  }
}
