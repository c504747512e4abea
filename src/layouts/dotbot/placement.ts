import { DotError } from "../../model/errors.js";
import { groupBy } from "../../model/group-by.js";
import { ancestorsOf, isWithin, joinPath, type Path, relativePath } from "../../model/paths.js";
import { lstat } from "../../system/read.js";
import type { DotbotRepo } from "./dotbot-repo.js";
import { isOwnSource } from "./entries.js";
import { fixedStart, nameOfMatch, placeOf, wouldMatch } from "./glob.js";
import { isGlob, type Link } from "./links.js";
import type { LinkRule } from "./rules.js";
import { orElse } from "./spelling.js";

/** Names at the top of a repo that mean something to a shell, git, dot or a reader. */
const RESERVED =
  /^(?:~|(?:\.git(?:ignore|attributes|modules|hub)?|\.dot|dot\.ya?ml|_(?:home|root|profiles|packages)|install|README)\b)/;

/** The link that a glob would make at this target, if the repo had a new source for it. */
export function linkByGlob(
  { repo, spelling }: DotbotRepo,
  rule: LinkRule,
  target: Path,
  isDirectory: boolean,
): Link | undefined {
  const { prefix, exclude = [] } = rule.settings;
  const pattern = rule.settings.glob ? orElse(() => spelling.source(rule), "") : "";
  const root = isGlob(rule, pattern) && orElse(() => spelling.target(rule), undefined);
  if (!root || target === root || !isWithin(target, root)) return undefined;
  const prefixed = relativePath(target, root);
  const name = prefixed.slice(prefix?.length);
  const written = fixedStart(pattern) + name;
  const source = placeOf(written, rule.base);
  const isMatch =
    prefixed.startsWith(prefix ?? "") &&
    wouldMatch(pattern, written, isDirectory) &&
    nameOfMatch(pattern, written) === name &&
    !exclude.some((it) => wouldMatch(it, written, isDirectory));
  return isMatch && isOwnSource(repo, source) && !lstat(source)
    ? { rule, target, source, written }
    : undefined;
}

/** A name for a new source, like those that the repo has, which no rule of any host would link. */
export function nameForSource(
  { repo, spelling }: DotbotRepo,
  target: Path,
  base: Path,
  rules: readonly LinkRule[],
  links: readonly Link[],
): string {
  const nameBelowHome = (path: Path): string =>
    relativePath(path, isWithin(path, repo.target) ? repo.target : "/");
  const isLinked = (path: Path, isDirectory: boolean): boolean =>
    rules.some((rule) => {
      const written = orElse(() => spelling.source(rule), ".");
      if (!isGlob(rule, written)) return placeOf(written, rule.base) === path;
      return (
        isWithin(path, rule.base) && wouldMatch(written, relativePath(path, rule.base), isDirectory)
      );
    });
  const isFree = (name: string): boolean => {
    const source = placeOf(name, base);
    const parents = ancestorsOf(source).filter((it) => it !== base && isWithin(it, base));
    const isClear = parents.every(
      (it) =>
        !isLinked(it, true) && (lstat(it)?.isDirectory() ?? true) && !lstat(joinPath(it, ".git")),
    );
    return (
      isClear &&
      !lstat(source) &&
      !isLinked(source, false) &&
      !links.some((it) => isWithin(it.source, source))
    );
  };

  // A start is what a source has in place of its target's leading dot, such as `home/.` or nothing.
  const starts = links.flatMap(({ target, written, rule }) => {
    const bare = /^\.(.+)/s.exec(nameBelowHome(target))?.[1];
    const start = bare && written.endsWith(bare) ? written.slice(0, -bare.length) : "?";
    return !rule.settings.glob && /^(?:\w[\w/-]*\/)?[._]?$/.test(start) ? start : [];
  });
  const [usual = ""] =
    [...groupBy(starts, (it) => it).values()].sort((a, b) => b.length - a.length)[0] ?? [];
  const relative = nameBelowHome(target);
  const name = [usual, "", "files/", ".files/"]
    .map((start) =>
      relative.startsWith(".") ? start + relative.slice(1) : start.replace(/[._]$/, "") + relative,
    )
    .find((it) => !RESERVED.test(it) && isFree(it));
  if (name !== undefined) return name;
  throw new DotError(
    "exists",
    `${repo.path} has no free place for ${target}`,
    "add its link with `dot edit`",
  );
}
