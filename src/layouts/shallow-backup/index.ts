import { joinPath, nameOf, type Path } from "../../model/paths.js";
import { isDirectory, stat } from "../../system/read.js";
import { isHomeName, isMarkedAsMirror, namesIn, resolvesTo } from "../detect.js";
import type { Layout } from "../layout.js";
import { configCopy, configuredBackup, liveConfig } from "./locate.js";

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
  manifestPlaces: ({ path }) => [liveConfig(), configCopy(path)].flatMap((file) => file ?? []),
  packageLists: { directory: "packages", format: "shallow-backup" },
};

/** A `dotfiles` folder alone could be a stow package, so a second folder is needed. */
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
