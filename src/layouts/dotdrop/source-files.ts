import { DotError, toProblem } from "../../model/errors.js";
import { isWithin, joinPath, type Path, parentOf } from "../../model/paths.js";
import {
  lstat,
  readLink,
  realPath,
  requireInsideRepo,
  type Stats,
  stat,
} from "../../system/read.js";
import type { EntryCollector } from "../entry-collector.js";
import type { Dotfile, Setup } from "./dotfile.js";

/** A file that a dotfile copies. */
export interface SourceFile {
  /** The path below the dotfile's `src` and `dst`; empty if the dotfile is this file. */
  readonly relative: string;
  readonly source: Path;
  readonly stats: Stats;
}

/** Where a source really is, since dotdrop follows symlinks. It must lie in the repo. */
export function follow(
  path: Path,
  dotfile: Dotfile,
  { repo, main }: Setup,
): { source: Path; stats: Stats } {
  const own = lstat(path);
  const stats = own?.isSymbolicLink() ? stat(path) : own;
  const { dotpath, file } = dotfile.usedBy ?? main;
  if (!stats && isWithin(path, dotpath) && !isWithin(dotpath, repo.path) && !stat(dotpath)) {
    throw file.errorAt(
      ["config", "dotpath"],
      `the dotpath ${dotpath} is not there`,
      "put the repo where it expects to be, or make `dotpath` relative to the config",
    );
  }
  if (!stats) {
    throw new DotError(
      "missing-source",
      `${path}, which ${dotfile.key} needs, ${own ? "is a link to nothing" : "is not there"}`,
      own && path !== dotfile.source
        ? "remove that link, or add it to the dotfile's `instignore`"
        : `put it in the repo, or take it out of ${dotfile.config.file.path}`,
    );
  }
  if (!stats.isFile() && !stats.isDirectory()) {
    throw new DotError("not-a-file", `${path} is not a regular file`, "put a file in its place");
  }
  if (stats === own && path !== dotfile.source) return { source: path, stats };
  const isInDotpath = repo.trusted && isWithin(realPath(path), realPath(dotpath));
  if (!isInDotpath) requireInsideRepo(path, repo.path);
  return { source: stats === own ? path : realPath(path), stats };
}

/**
 * Whether a source is a symlink that can be linked to, as dotdrop does. A dangling relative one
 * could never work.
 */
export function isUsableLink(path: Path): boolean {
  if (!lstat(path)?.isSymbolicLink()) return false;
  return isAbsoluteLink(path) || stat(path) !== undefined;
}

function isAbsoluteLink(link: Path): boolean {
  return readLink(link).startsWith("/");
}

/** The files at or below a dotfile's source. One that cannot be reached makes its target unknown. */
export function sourceFiles(
  dotfile: Dotfile,
  skips: (relative: string, isDirectory?: boolean) => boolean,
  found: EntryCollector,
  setup: Setup,
): SourceFile[] {
  const visit = (path: Path, relative: string, trail: readonly Path[]): SourceFile[] => {
    const below = (name: string): string =>
      relative && name ? `${relative}/${name}` : relative || name;
    const targetOf = (name: string): Path => joinPath(dotfile.target, below(name));
    try {
      const { source, stats } = follow(path, dotfile, setup);
      if (stats.isFile()) return skips(relative) ? [] : [{ relative, source, stats }];
      const real = realPath(source);
      if (
        trail.includes(real) ||
        (relative !== "" && isWithin(realPath(parentOf(path) ?? path), real))
      ) {
        throw new DotError(
          "ELOOP",
          `${path} links to a directory that holds it`,
          "remove that link",
        );
      }
      return found
        .filesIn(source, targetOf, (name) => skips(below(name), true) && skips(below(name)))
        .flatMap((name) => visit(joinPath(source, name), below(name), [...trail, real]));
    } catch (error) {
      if (!skips(relative))
        found.unknown.push({
          path: targetOf(""),
          problem: found.hiddenBy(path) ?? toProblem(error, path),
        });
      return [];
    }
  };
  return visit(dotfile.source, "", []);
}
