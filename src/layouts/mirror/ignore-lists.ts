import { ancestorsOf, type Path, relativePath } from "../../model/paths.js";
import { isDirectory } from "../../system/read.js";
import { compileMatcher, literalPattern, withRule } from "../gitignore.js";
import type { IgnoreRule } from "../repo-editor.js";
import type { Mirror } from "./entries.js";
import type { ManifestDraft } from "./manifest-draft.js";

/** One `ignore` of the manifest, as it bears on one path. */
interface IgnoreList {
  readonly directory: Path;
  readonly relative: string;
  readonly patterns: readonly string[];
  write(patterns: readonly string[]): void;
}

/** Writes a rule into the manifest, or takes it out. A path's goes to the directory that is tracked around it. */
export function setIgnored(
  mirror: Mirror,
  draft: ManifestDraft,
  rule: IgnoreRule,
  isIgnored: boolean,
): void {
  if (rule.type === "pattern") {
    draft.patterns = withRule(draft.patterns, rule.pattern, isIgnored);
    return;
  }
  const key = mirror.rules.keyOf(rule.path);
  if (!isIgnored) draft.takeBack(key);
  const lists = listsAbove(mirror, draft, key);
  for (const { directory, relative, patterns, write } of isIgnored ? lists.slice(0, 1) : lists) {
    const literal = literalPattern(relative);
    const others = patterns.filter((it) => it !== literal && it !== `!${literal}`);
    const isMatched = compileMatcher(others, directory)(relative, isDirectory(rule.path));
    // A path that a wider pattern matches is taken back by an exception to it.
    const next =
      isMatched === isIgnored ? others : [...others, isIgnored ? literal : `!${literal}`];
    if (next.join("\n") !== patterns.join("\n")) write(next);
  }
}

/** Nearest first, and last the manifest's own list. */
function listsAbove({ rules, names }: Mirror, draft: ManifestDraft, key: Path): IgnoreList[] {
  const ofDirectories = ancestorsOf(key).flatMap((directory): IgnoreList[] => {
    const { whole, ignore } = rules.own(directory) ?? {};
    if (!whole && !ignore) return [];
    const write = (patterns: readonly string[]): void =>
      draft.change(directory, { ignore: patterns.length > 0 ? patterns : undefined });
    return [{ directory, relative: relativePath(key, directory), patterns: ignore ?? [], write }];
  });
  const write = (patterns: readonly string[]): void => {
    draft.patterns = patterns;
  };
  return [
    ...ofDirectories,
    { directory: names.root, relative: rules.relativeOf(key), patterns: draft.patterns, write },
  ];
}
