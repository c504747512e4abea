import { readlinkSync } from "node:fs";
import { readConfig } from "../../content/text.js";
import { expand, toPath } from "../../disk/home.js";
import { lstat, realLocation, stat } from "../../disk/read.js";
import { joinPath, nameOf, type Path } from "../../model/paths.js";
import type { Layout } from "../layout.js";
import { isHomeName, isMarkedAsMirror, namesIn, resolvesTo } from "../signs.js";
import { configuredRepository, RC, RC_NAMES } from "./locate.js";

/** jbernard/dotfiles: each name at the top is linked whole, with a dot before it. */
export const dotfilesrc: Layout = {
  recognises(path, config) {
    if (config !== null) return hasSection(config);
    if (isMarkedAsMirror(path)) return false;
    if (hasBlankConfig(path)) return true;
    if (RC_NAMES.some((name) => hasSection(joinPath(path, name)))) return true;
    return resolvesTo(configuredRepository() ?? "~/.dotfilesrc", path) || needsNoConfig(path);
  },
  read: async (repo, context) => (await import("./read.js")).readDotfilesrc(repo, context),
};

/** Other programs have a file of this name too, without the section. */
function hasSection(file: Path): boolean {
  return stat(file)?.isFile() === true && /^\s*\[dotfiles\]/m.test(readConfig(file)?.text ?? "");
}

/** Among other names with their dot, an empty one is only one more dotfile. */
function hasBlankConfig(path: Path): boolean {
  if (lstat(joinPath(path, RC))?.size !== 0) return false;
  return !namesIn(path).some((name) => name !== RC && isHomeName(name));
}

/** A stow package may reach the same file too, but only by way of a link of its own. */
function linksStraightTo(link: Path, source: Path): boolean {
  if (!lstat(link)?.isSymbolicLink()) return false;
  return realLocation(toPath(readlinkSync(expand(link)), "~")) === realLocation(source);
}

/** With no file to say so: no name has its dot, and home links to them or it is `~/Dotfiles`. */
function needsNoConfig(path: Path): boolean {
  const names = namesIn(path);
  if (names.some(isHomeName)) return false;
  const files = names.filter((name) => stat(joinPath(path, name))?.isFile());
  if (files.some((name) => linksStraightTo(`~/.${name}`, joinPath(path, name)))) return true;
  return nameOf(path) === "Dotfiles" && files.some((name) => /^[a-z]+(?:rc|config)$/.test(name));
}
