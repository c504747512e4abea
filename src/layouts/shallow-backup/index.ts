import { isDirectory, stat } from "../../disk/read.js";
import { joinPath, nameOf, type Path } from "../../model/paths.js";
import type { Layout } from "../layout.js";
import { isHomeName, isMarkedAsMirror, namesIn, resolvesTo } from "../signs.js";
import { configCopy, configuredBackup } from "./locate.js";

/** alichtman/shallow-backup: copies in `dotfiles/`, `configs/` and `fonts/`, named by a JSON file. */
export const shallowBackup: Layout = {
  recognises(path, config) {
    if (config !== null) return /shallow-backup|\.json$/.test(nameOf(config));
    if (isMarkedAsMirror(path)) return false;
    const configured = configuredBackup();
    if (configCopy(path) || (configured && resolvesTo(configured, path))) return true;
    return hasItsFolders(path);
  },
  read: async (repo, context) => (await import("./read.js")).readBackup(repo, context),
};

/** A `dotfiles` folder alone could be a stow package, so it takes a second sign. */
function hasItsFolders(path: Path): boolean {
  const names = namesIn(path);
  if (names.some(isHomeName)) return false;
  if (namesIn(joinPath(path, "packages")).some((name) => name.endsWith("_list.txt"))) return true;
  const folders = names.filter((name) => name[0] !== "." && isDirectory(joinPath(path, name)));
  const own = folders.filter((name) => /^(?:dotfiles|configs|fonts|packages)$/.test(name));
  const hasStowedFonts =
    stat(joinPath(path, "fonts/.local")) ?? stat(joinPath(path, "fonts/.fonts"));
  return (
    own.includes("dotfiles") && own.length > 1 && own.length === folders.length && !hasStowedFonts
  );
}
