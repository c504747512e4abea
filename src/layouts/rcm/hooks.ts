import type { Action } from "../../model/entry.js";
import { joinPath, nameOf, type Path, parentOf, relativePath } from "../../model/paths.js";
import type { Repo } from "../../model/repo.js";
import { shellPath, shellWord } from "../../model/shell-word.js";
import { lstat } from "../../system/read.js";
import { sourcesIn } from "../entry-collector.js";

/**
 * The executables at or below `hooks/<name>`, in order. Each runs in its own directory, with what
 * the rcrc `exporting` exports.
 */
export function hookActions(
  repo: Repo,
  directories: readonly Path[],
  name: "pre-up" | "post-up",
  exporting: Path | undefined,
): Action[] {
  const start = exporting ? `. ${shellPath(exporting)}; ` : "";
  return directories
    .map((directory) => joinPath(directory, `hooks/${name}`))
    .flatMap((hook) => (lstat(hook)?.isDirectory() ? sourcesIn([hook]).sort() : hook))
    .filter(isExecutableFile)
    .map((file) => {
      const cwd = parentOf(file) ?? repo.path;
      // The directory is part of the command, because two equal commands would run only once.
      const command = `${start}cd ${shellPath(cwd)} && ./${shellWord(nameOf(file))}`;
      return { name: relativePath(file, repo.path), repo: repo.name, command, cwd };
    });
}

function isExecutableFile(path: Path): boolean {
  const stats = lstat(path);
  return stats?.isFile() === true && (stats.mode & 0o101) !== 0;
}
