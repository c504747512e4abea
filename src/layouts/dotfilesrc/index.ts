import { joinPath, nameOf, type Path } from "../../model/paths.js";
import { toPath } from "../../system/home.js";
import { lstat, readLink, realLocation, stat } from "../../system/read.js";
import { isHomeName, isMarkedAsMirror, namesIn, resolvesTo } from "../detect.js";
import type { Layout } from "../layout.js";
import { configuredRepository, HOME_RC, RC, RC_NAMES } from "./locate.js";

/**
 * jbernard/dotfiles: each file or directory at the top is linked into home, with a dot before its
 * name.
 */
export const dotfilesrc: Layout = {
  recognises(path, config) {
    if (config !== null) return hasSection(config);
    if (isMarkedAsMirror(path)) return false;
    if (hasBlankConfig(path)) return true;
    if (RC_NAMES.some((name) => hasSection(joinPath(path, name)))) return true;
    return resolvesTo(configuredRepository() ?? HOME_RC, path) || needsNoConfig(path);
  },
  read: async (repo) => (await import("./read.js")).readDotfilesrc(repo),
  manifestPlaces: ({ path }) => [...RC_NAMES.map((name) => joinPath(path, name)), HOME_RC],
};

/** Other programs have a file of this name too, without the `[dotfiles]` section. */
function hasSection(file: Path): boolean {
  return configuredRepository(file) !== undefined;
}

/**
 * Whether the repo has an empty config. If other names start with a dot too, the file is only a
 * dotfile.
 */
function hasBlankConfig(path: Path): boolean {
  if (lstat(joinPath(path, RC))?.size !== 0) return false;
  return !namesIn(path).some((name) => name !== RC && isHomeName(name));
}

/**
 * Whether a link leads directly to a source. A stow package may reach the same file, but only
 * through a link of its own.
 */
function linksStraightTo(link: Path, source: Path): boolean {
  if (!lstat(link)?.isSymbolicLink()) return false;
  return realLocation(toPath(readLink(link), "~")) === realLocation(source);
}

/**
 * Whether a repo without a config has this layout: no name starts with a dot, and home links to
 * them or it is `~/Dotfiles`.
 */
function needsNoConfig(path: Path): boolean {
  const names = namesIn(path);
  if (names.some(isHomeName)) return false;
  const files = names.filter((name) => stat(joinPath(path, name))?.isFile());
  if (files.some((name) => linksStraightTo(`~/.${name}`, joinPath(path, name)))) return true;
  return nameOf(path) === "Dotfiles" && files.some((name) => /^[a-z]+(?:rc|config)$/.test(name));
}
