import type { Section } from "../layouts/shallow-backup/backup.js";
import type { Path } from "../model/paths.js";
import type { Repo } from "../model/repo.js";
import { openRepos } from "../workflows/repos.js";
import type { Session } from "../workflows/session.js";
import { shellFor } from "../workflows/shell.js";

const SECTIONS: readonly Section[] = ["dotfiles", "configs", "fonts"];

/**
 * The targets in a part of a backup, such as `fonts` or `new-fonts`; undefined for all targets.
 * Where there is no backup, every managed file counts as a dotfile.
 */
export async function partsOf(
  name: string,
  session: Session,
  repo: Repo | undefined,
): Promise<Path[] | undefined> {
  const section = SECTIONS.find((it) => name.endsWith(it));
  if (repo?.layout !== "shallow-backup" || !section) return name === "dotfiles" ? undefined : [];
  const { newTargetsIn, targetsIn } = await import("../layouts/shallow-backup/parts.js");
  if (name !== section) return newTargetsIn(section, repo, session.host.os, shellFor(repo));
  const open = (await openRepos(session)).open.find((it) => it.repo.name === repo.name);
  return open && targetsIn(section, repo, open.reading);
}
