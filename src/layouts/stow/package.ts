import type { Entry } from "../../model/entry.js";
import { DotError, type Problem, toProblem } from "../../model/errors.js";
import { joinPath, nameOf, type Path, parentOf } from "../../model/paths.js";
import type { Repo } from "../../model/repo.js";
import { suggest } from "../../model/suggest.js";
import { isDirectory, requireInsideRepo } from "../../system/read.js";
import { namesIn, PACKAGE_LISTS, resolvesTo } from "../detect.js";
import { fileEntry } from "../entry-collector.js";
import { foldersIn, isOnePackage, isStowed, LOCAL_IGNORE, WHOLE_REPO, withDot } from "./detect.js";
import { compileIgnoreList, type IgnoreList, readIgnoreList, secretNote } from "./ignore-list.js";
import type { StowOptions } from "./stowrc.js";

/** In a repo's list of packages: also every package that is stowed, now or later. */
export const ALSO_STOWED = "+";

/** One folder of the stow directory. Paths within it are relative. */
export class Package {
  readonly directory: Path;
  list: IgnoreList;
  /** Why its ignore list cannot be used. The state of its files is then unknown. */
  problem: Problem | undefined;
  #listed: (relative: string) => boolean = () => false;

  constructor(
    readonly name: string,
    private readonly options: StowOptions,
  ) {
    this.directory = name === WHOLE_REPO ? options.directory : joinPath(options.directory, name);
    this.list = readIgnoreList(this.directory);
    this.ignoreBy(this.list);
  }

  ignoreBy(list: IgnoreList): void {
    this.list = list;
    try {
      this.#listed = compileIgnoreList(list);
    } catch (error) {
      this.problem = toProblem(error);
    }
  }

  sourceOf(relative: string): Path {
    return joinPath(this.directory, relative);
  }

  targetOf(relative: string): Path {
    return joinPath(this.options.target, this.#renamed(relative));
  }

  entryOf(relative: string, repo: Repo): Entry {
    const method = repo.method ?? "symlink";
    const entry = fileEntry(repo, this.targetOf(relative), this.sourceOf(relative), method);
    const allowSecret = this.list.text.includes(secretNote(relative));
    return { ...entry, relative: true, linksToLinks: true, allowSecret };
  }

  /** Stow tests a file after renaming its parents, and before renaming the file itself. */
  spellingForIgnore(relative: string): string {
    const parent = parentOf(relative);
    return parent === undefined ? relative : `${this.#renamed(parent)}/${nameOf(relative)}`;
  }

  ignores(relative: string): boolean {
    if (relative === LOCAL_IGNORE) return true;
    if (this.name === WHOLE_REPO && relative === PACKAGE_LISTS) return true;
    const path = this.spellingForIgnore(relative);
    return this.#listed(path) || this.options.ignore.some((regex) => regex.test(path));
  }

  /** A `dot-` name stays where stow left it so: in a folded tree, or without `--dotfiles`. */
  #renamed(relative: string): string {
    if (!this.options.dotfiles || !relative.includes("dot-")) return relative;
    const parent = parentOf(relative);
    const above = parent === undefined ? "" : `${this.#renamed(parent)}/`;
    const name = nameOf(relative);
    const literal = joinPath(this.options.target, above + name);
    const stays = withDot(name) === name || resolvesTo(literal, this.sourceOf(relative));
    return above + (stays ? name : withDot(name));
  }
}

export function packageNames({ directory, target }: StowOptions): string[] {
  return isOnePackage(directory, target) ? [WHOLE_REPO] : foldersIn(directory);
}

export function stowedPackages({ directory, target }: StowOptions): string[] {
  return foldersIn(directory).filter((name) => isStowed(joinPath(directory, name), target));
}

/** The packages that this host uses, in the order in which they are stowed. */
export function choosePackages(repo: Repo, options: StowOptions): string[] {
  if (repo.packages === null) return packageNames(options);
  const named = repo.packages.map((name) => name.replace(/\/+$/, ""));
  if (named.includes(ALSO_STOWED)) {
    return foldersIn(options.directory).filter(
      (name) => named.includes(name) || isStowed(joinPath(options.directory, name), options.target),
    );
  }
  return [...new Set(named)].map((name) => requirePackage(repo, options, name));
}

/** People pass `--dotfiles` from a script, so a `dot-` name at a package's top implies it. */
export function hasDotNames({ directory }: StowOptions, names: readonly string[]): boolean {
  return names.some((name) =>
    namesIn(joinPath(directory, name)).some((child) => withDot(child) !== child),
  );
}

function requirePackage(repo: Repo, { directory }: StowOptions, name: string): string {
  const folder = joinPath(directory, name);
  if (!name.includes("/") && isDirectory(folder) && requireInsideRepo(folder, repo.path))
    return name;
  const known = foldersIn(directory);
  const close = suggest(name, known);
  throw new DotError(
    "unknown-package",
    `${directory} has no package "${name}"`,
    close ? `did you mean "${close}"?` : `add the repo again with --package: ${known.join(", ")}`,
  );
}
