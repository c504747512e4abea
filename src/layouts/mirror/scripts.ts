import { readdirSync } from "node:fs";
import { expand } from "../../disk/home.js";
import { isDirectory, lstat, stat } from "../../disk/read.js";
import { isNeverManaged } from "../../disk/walk.js";
import type { Action } from "../../model/entry.js";
import { comparePaths, joinPath, type Path } from "../../model/paths.js";
import type { Repo } from "../../model/repo.js";

const SCRIPTS = ".dotfiles.d";

/**
 * The executables in `~/.dotfiles.d`, in name order, with those that an apply is about to put
 * there. All mirrors of one directory give the same list, so each script runs once.
 */
export function scriptActions(repo: Repo, repos: readonly Repo[]): Action[] {
  const mirrors = repos.filter(
    ({ layout, target }) => layout === "mirror" && target === repo.target,
  );
  const deployed = joinPath(repo.target, SCRIPTS);
  const directories = [deployed, ...mirrors.map(({ path }) => joinPath(path, SCRIPTS))];

  // A script that no repo holds may have been left by any, so it needs them all to be trusted.
  const answerable = repos.find(({ trusted }) => !trusted) ?? mirrors[0] ?? repo;
  return [...new Set(directories.flatMap(executablesIn))].sort(comparePaths).map((name) => {
    const script = joinPath(deployed, name);
    const owner = mirrors.findLast(({ path }) => lstat(joinPath(path, `${SCRIPTS}/${name}`)));
    const quoted = `'${expand(script).replaceAll("'", "'\\''")}'`;
    return {
      name: script,
      repo: (owner ?? answerable).name,
      command: `if [ -x ${quoted} ]; then ${quoted}; fi`,
      cwd: repo.target,
      script,
    };
  });
}

function executablesIn(directory: Path): string[] {
  if (!isDirectory(directory)) return [];
  return readdirSync(expand(directory)).filter((name) => {
    const stats = isNeverManaged(name) ? undefined : stat(joinPath(directory, name));
    return stats?.isFile() && (stats.mode & 0o111) !== 0;
  });
}
