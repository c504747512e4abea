import { joinPath, type Path } from "../model/paths.js";
import { perRun } from "../system/process-context.js";
import { isDirectory, listNames, lstat, realPath } from "../system/read.js";
import { isNeverManaged } from "../system/walk.js";

/** Where dot keeps lists of installed software in a repo of any layout. It is never deployed. */
export const PACKAGE_LISTS = "_packages";

/** Where dot notes the permissions that another tool's config has no place for. */
export const MODES_FILE = ".dot-modes";

export const MIRROR_MARKS: readonly string[] = [
  "dot.yaml",
  "dot.yml",
  ".dotfiles.ignore",
  "_home",
  "_root",
  "_profiles",
];

/** Hidden names that serve the repo itself, and so say nothing about where its files go. */
const housekeeping = perRun(
  () =>
    new RegExp(
      `^\\.(?:${[
        "git(?:ignore|attributes|modules|hub|hooks|keep|leaks.*|lab.*|-crypt|-blame-ignore-revs)",
        "dot-(?:modes|notes|packages)",
        "stow.*|keep|env|envrc|ignore|dockerignore|editorconfig|mailmap|jj",
        "vscode|idea|devcontainer|claude|cursor.*|circleci|travis\\.yml|pre-commit-config\\.yaml",
        "luarc\\.jsonc?|stylua\\.toml|neoconf\\.json|prettier.*|markdownlint.*|shellcheckrc|sops\\.yaml",
      ].join("|")})$`,
    ),
);

/**
 * Whether a repo has a file that only the mirror layout uses. A mirror may track any file of
 * another tool, so these marks decide first.
 */
export function isMarkedAsMirror(repo: Path): boolean {
  return MIRROR_MARKS.some((name) => lstat(joinPath(repo, name)));
}

/** The names in a directory that could be managed, in order; none if it is no directory. */
export function namesIn(directory: Path): string[] {
  if (!isDirectory(directory)) return [];
  return listNames(directory)
    .filter((name) => !isNeverManaged(name))
    .sort();
}

/** A folder that may not be read is no reason to stop looking elsewhere. */
export function readableNamesIn(directory: Path): string[] {
  try {
    return namesIn(directory);
  } catch {
    return [];
  }
}

/** Whether a name looks as if it came from the top of somebody's home. */
export function isHomeName(name: string): boolean {
  return name.startsWith(".") && !housekeeping().test(name);
}

/** Whether a target is its source, by its own link or by a linked parent. */
export function resolvesTo(target: Path, source: Path): boolean {
  return lstat(target) !== undefined && realPath(target) === realPath(source);
}
