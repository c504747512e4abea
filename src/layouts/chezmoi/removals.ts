import { joinPath, type Path } from "../../model/paths.js";
import { isDirectory, lstat } from "../../system/read.js";
import { walk } from "../../system/walk.js";
import type { ChezmoiRepo } from "./chezmoi-repo.js";
import { compileGlob, expandBraces, isLiteralGlob } from "./glob.js";

/** What is on disk now and matches `.chezmoiremove`. */
export function findRemovals({ tree, destination }: ChezmoiRepo): Path[] {
  const exceptions = tree.remove.filter(({ isException }) => isException);
  return tree.remove
    .flatMap(({ glob, isException }) => (isException ? [] : expandBraces(glob)))
    .flatMap((glob) => findMatches(destination, glob))
    .filter((relative) => !exceptions.some(({ matches }) => matches(relative)))
    .map((relative) => joinPath(destination, relative))
    .filter((path) => !tree.isIgnored(path));
}

/** Only the directories that the pattern can lead into are listed. Nothing outside `top` matches. */
function findMatches(top: Path, glob: string): string[] {
  const segments = glob.split("/");
  if (segments[0] === "." || segments[0] === "..") return [];
  const literals = segments.findIndex((it) => !isLiteralGlob(it));
  if (literals < 0) return lstat(joinPath(top, glob)) ? [glob] : [];

  const start = segments.slice(0, literals).join("/");
  if (!isDirectory(joinPath(top, start))) return [];
  const rest = segments.slice(literals);
  const fixed = rest.includes("**") ? rest.slice(0, rest.indexOf("**")) : rest;
  const tests = fixed.map(compileGlob);
  const { files, directories } = walk(joinPath(top, start), (relative, name) => {
    const test = tests[relative.split("/").length - 1];
    return test ? !test(name) : fixed === rest;
  });
  const matches = compileGlob(glob);
  return ["", ...files, ...directories]
    .map((relative) => [start, relative].filter(Boolean).join("/"))
    .filter((relative) => relative !== "" && matches(relative));
}
