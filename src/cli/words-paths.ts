import { lstat } from "../disk/read.js";
import type { Section } from "../layouts/shallow-backup/backup.js";
import type { Path } from "../model/paths.js";
import type { Repo } from "../model/repo.js";
import { openRepos } from "../workflows/session/repos.js";
import type { Session } from "../workflows/session/session.js";
import { shellFor } from "../workflows/session/shell.js";
import { typedPath } from "../workflows/session/spelling.js";

const SECTIONS: readonly Section[] = ["dotfiles", "configs", "fonts"];

/** The paths as typed, except that a key of a repo's config, such as `f_vimrc`, gives its target. */
export async function withKeysResolved(
  typed: string[],
  session: Session,
  profile: string | undefined,
): Promise<string[]> {
  const mayBeKey = (word: string): boolean => !word.includes("/") && !lstat(typedPath(word));
  if (!typed.some(mayBeKey)) return typed;
  const { open } = await openRepos(session, { profile });
  const targetsOf = (key: string): Path[] =>
    open.flatMap(({ reading }) => reading.targetOfKey?.(key) ?? []);
  return typed.map((word) => (mayBeKey(word) && targetsOf(word).at(-1)) || word);
}

/**
 * The path arguments for a part of a backup, such as `fonts` or `new-fonts`; undefined if it is
 * empty. Where there is no backup, every managed file counts as a dotfile.
 */
export async function partsOf(
  name: string,
  session: Session,
  repo: Repo | undefined,
): Promise<Path[] | undefined> {
  const section = SECTIONS.find((it) => name.endsWith(it));
  if (repo?.layout !== "shallow-backup" || !section) return name === "dotfiles" ? [] : undefined;
  const { newTargetsIn, targetsIn } = await import("../layouts/shallow-backup/parts.js");
  const targets =
    name === section
      ? (await openRepos(session)).open.flatMap(({ reading }) => targetsIn(section, repo, reading))
      : newTargetsIn(section, repo, session.host.os, shellFor(repo));
  return targets.length > 0 ? targets : undefined;
}
