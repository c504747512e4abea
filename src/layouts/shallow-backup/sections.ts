import { isWithin, joinPath, nameOf, type Path } from "../../model/paths.js";
import type { Repo } from "../../model/repo.js";
import { isDirectory, lstat, stat } from "../../system/read.js";
import { namesIn } from "../detect.js";
import type { RepoContents, Shell } from "../layout.js";
import { Backup, type Section } from "./backup.js";
import { readConfigs } from "./config.js";

/** The targets that one folder of the backup holds, a directory tracked whole as one. */
export function targetsIn(
  section: Section,
  repo: Repo,
  { entries, trackedDirectories: whole }: RepoContents,
): Path[] {
  const folder = joinPath(repo.path, section);
  const held = entries.filter(({ source }) => source !== null && isWithin(source, folder));
  return [
    ...new Set(held.map(({ target }) => whole.find((top) => isWithin(target, top)) ?? target)),
  ];
}

/**
 * What shallow-backup's next run would add to one folder: listed files and fonts that the backup
 * lacks.
 */
export function newTargetsIn(section: Section, repo: Repo, os: string, shell: Shell): Path[] {
  const backup = new Backup(
    repo,
    os,
    readConfigs(repo).map(({ config }) => config),
  );
  if (section === "fonts") {
    return namesIn(backup.userFonts)
      .map((name) => joinPath(backup.userFonts, name))
      .filter((font) => backup.isFont(font) && !lstat(joinPath(backup.fonts, nameOf(font))));
  }
  return backup.items
    .filter((item) => item.section === section && !lstat(item.source))
    .filter(({ target }) => (isDirectory(target) ? namesIn(target).length > 0 : stat(target)))
    .filter(({ target }) => !backup.untracked.some((path) => isWithin(target, path)))
    .filter(({ conditions: { backup_condition: test } }) => !test || shell.run(test).status === 0)
    .map(({ target }) => target);
}
