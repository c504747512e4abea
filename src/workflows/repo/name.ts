import type { Context } from "../../engine/context.js";
import { findRepo } from "../../engine/wanted/open-repos.js";
import { DotError } from "../../model/errors.js";
import { nameOf } from "../../model/paths.js";
import type { Repo } from "../../model/repo.js";

/** The name asked for; else the directory's, made unique. */
export function nameFor(repos: readonly Repo[], path: string, asked: string | undefined): string {
  const isTaken = (name: string): boolean => repos.some((repo) => repo.name === name);
  if (asked !== undefined) {
    if (!/^[\p{L}\p{N}_][\p{L}\p{N}_.-]*$/u.test(asked)) {
      throw new DotError(
        "usage",
        `"${asked}" cannot name a repo`,
        "use letters, digits, dots and dashes",
      );
    }
    if (isTaken(asked))
      throw new DotError(
        "usage",
        `there is already a repo named ${asked}`,
        "choose another --name",
      );
    return asked;
  }
  const stem =
    nameOf(path.replace(/(?<=yadm)\/repo\.git$/, ""))
      .replace(/^[.-]+|\.git$/g, "")
      .replace(/[^\p{L}\p{N}_.-]+/gu, "-") || "main";
  let name = stem;
  for (let number = 2; isTaken(name); number++) name = `${stem}-${number}`;
  return name;
}

/** The repo of that name. Without a name there must be only one. */
export function namedOrOnlyRepo(context: Context, name: string | undefined): Repo {
  if (name !== undefined) return findRepo(context, name);
  const { repos } = context;
  const [repo, ...others] = repos;
  if (!repo) throw new DotError("usage", "there is no repo yet", "run `dot repo add <path>`");
  if (others.length === 0) return repo;
  const hint = `name one of: ${repos.map((it) => it.name).join(", ")}`;
  throw new DotError("usage", "there are several repos", hint);
}
