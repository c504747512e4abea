import { ancestorsOf, joinPath, type Path, relativePath } from "../../model/paths.js";
import type { Dotfile } from "./dotfile.js";
import { type Ignores, ignorePatterns } from "./patterns.js";
import type { DotdropSettings } from "./schema.js";

export type IgnoreList = "instignore" | "cmpignore" | "upignore";

/** Tests a path that is relative to the dotfile. */
type Rule = (relative: string, isDirectory?: boolean) => boolean;

/** A dotfile's ignore lists, joined with the config's. */
export interface Rules {
  /** `instignore`: the path is not deployed. */
  readonly skips: Rule;
  /** `cmpignore`: the path never counts as drift. */
  readonly hides: Rule;
  /** `upignore`: the path is not saved. */
  readonly protects: Rule;
}

export function buildRules({ spec, source, target }: Dotfile, settings: DotdropSettings): Rules {
  const rule = (list: IgnoreList): Rule => {
    const patterns = [...settings[list], ...spec[list]];
    if (patterns.length === 0) return () => false;
    const roots = [target, source];
    const ignores = ignorePatterns(patterns, roots);
    return (relative, isDirectory) =>
      roots.some((root) => ignores(joinPath(root, relative), isDirectory));
  };
  return { skips: rule("instignore"), hides: rule("cmpignore"), protects: rule("upignore") };
}

/** The targets that are neither leftovers nor orphans, and that `track` passes over. */
export function ignoredTargets(
  dotfiles: readonly Dotfile[],
  untracked: readonly Path[],
  settings: DotdropSettings,
): Ignores {
  const rulesAt = new Map(
    dotfiles.map((dotfile) => [dotfile.target, buildRules(dotfile, settings)]),
  );
  const letGo = new Set(untracked);
  const atAnyDepth = (pattern: string): string =>
    /^(?:!|\*\/)/.test(pattern) ? pattern : `*/${pattern}`;
  const neverImported = ignorePatterns(["*.dotdropbak", ...settings.impignore].map(atAnyDepth), [
    "~",
  ]);
  return (target, isDirectory) => {
    if (neverImported(target, isDirectory)) return true;
    for (const path of [target, ...ancestorsOf(target)]) {
      const rules = rulesAt.get(path);
      // A dotfile that is never compared is still wanted: only what it holds can be ignored.
      if (rules)
        return (
          path !== target &&
          Object.values(rules).some((rule) => rule(relativePath(target, path), isDirectory))
        );
      if (letGo.has(path)) return true;
    }
    return false;
  };
}
