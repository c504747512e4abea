import type { Context } from "../../engine/context.js";
import { resolveTypedPath } from "../../engine/resolve-path.js";
import { shellFor } from "../../engine/shell.js";
import { openRepos } from "../../engine/wanted/open-repos.js";
import type { Section } from "../../layouts/shallow-backup/backup.js";
import type { Path } from "../../model/paths.js";
import type { Repo } from "../../model/repo.js";
import { lstat } from "../../system/read.js";

const SECTIONS: readonly Section[] = ["dotfiles", "configs", "fonts"];

/** The paths as typed, except that a key of a repo's config, such as `f_vimrc`, gives its target. */
export async function withKeysResolved(
  typed: string[],
  context: Context,
  profile: string | undefined,
): Promise<string[]> {
  const mayBeKey = (word: string): boolean => !word.includes("/") && !lstat(resolveTypedPath(word));
  if (!typed.some(mayBeKey)) return typed;
  const { open } = await openRepos(context, { profile });
  const targetsOf = (key: string): Path[] =>
    open.flatMap(({ contents }) => contents.targetOfKey?.(key) ?? []);
  return typed.map((word) => (mayBeKey(word) && targetsOf(word).at(-1)) || word);
}

/**
 * The path arguments for a part of a backup, such as `fonts` or `new-fonts`; undefined if it is
 * empty. Where there is no backup, every managed file counts as a dotfile.
 */
export async function backupPaths(
  name: string,
  context: Context,
  repo: Repo | undefined,
): Promise<Path[] | undefined> {
  const section = SECTIONS.find((it) => name.endsWith(it));
  if (repo?.layout !== "shallow-backup" || !section) return name === "dotfiles" ? [] : undefined;
  const { newTargetsIn, targetsIn } = await import("../../layouts/shallow-backup/sections.js");
  const targets =
    name === section
      ? (await openRepos(context)).open.flatMap(({ contents }) =>
          targetsIn(section, repo, contents),
        )
      : newTargetsIn(section, repo, context.host.os, shellFor(repo));
  return targets.length > 0 ? targets : undefined;
}
