import type { Action } from "../../model/entry.js";
import { comparePaths, joinPath, nameOf, type Path, parentOf } from "../../model/paths.js";
import type { Repo } from "../../model/repo.js";
import { expand } from "../../system/home.js";
import { isDirectory, listNames, lstat, stat } from "../../system/read.js";
import { isNeverManaged } from "../../system/walk.js";

const SCRIPTS = ".dotfiles.d";

/**
 * The executables in `~/.dotfiles.d`, in name order, with those that an apply is about to put
 * there. All mirrors of one directory give the same list, so each script runs once.
 */
export function scriptActions(
  repo: Repo,
  repos: readonly Repo[],
  written: readonly Path[],
): Action[] {
  const mirrors = repos.filter(
    ({ layout, target }) => layout === "mirror" && target === repo.target,
  );
  const deployed = joinPath(repo.target, SCRIPTS);
  const directories = [deployed, ...mirrors.map(({ path }) => joinPath(path, SCRIPTS))];

  // Any repo may have left a script that none holds now, so it runs only if all are trusted.
  const fallbackRepo = repos.find(({ trusted }) => !trusted) ?? mirrors[0] ?? repo;
  const arriving = written.filter((path) => parentOf(path) === deployed).map(nameOf);
  return [...new Set([...directories.flatMap(executablesIn), ...arriving])]
    .sort(comparePaths)
    .map((name) => {
      const script = joinPath(deployed, name);
      const owner = mirrors.findLast(({ path }) => lstat(joinPath(path, `${SCRIPTS}/${name}`)));
      const quoted = `'${expand(script).replaceAll("'", "'\\''")}'`;
      return {
        name: script,
        repo: (owner ?? fallbackRepo).name,
        command: `if [ -x ${quoted} ]; then ${quoted}; fi`,
        cwd: repo.target,
        script,
      };
    });
}

function executablesIn(directory: Path): string[] {
  if (!isDirectory(directory)) return [];
  return listNames(directory).filter((name) => {
    const stats = isNeverManaged(name) ? undefined : stat(joinPath(directory, name));
    return stats?.isFile() && (stats.mode & 0o111) !== 0;
  });
}
