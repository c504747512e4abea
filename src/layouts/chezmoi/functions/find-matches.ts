import type { Path } from "../../../model/paths.js";
import { type Dirent, isDirectory, listChildren, lstat } from "../../../system/read.js";
import { cleanPath } from "../../../templates/go/library/paths.js";
import { compareStrings } from "../../../templates/go/strings.js";
import { compileGlob, escapeGlob, expandBraces } from "../glob.js";
import { systemPath } from "../programs.js";

const ESCAPED = /\\(.)/gs;

/**
 * The paths that match a pattern, in chezmoi's order. A wildcard never leads through a symlink.
 * `count` is told how many names each directory has.
 */
export function findMatches(whole: string, from: Path, count: (names: number) => void): string[] {
  function find(pattern: string, takesFiles: boolean): string[] {
    if (isLiteral(pattern)) {
      const path = pattern.replace(ESCAPED, "$1");
      return lstat(systemPath(path.replace(/(?<=.)\/$/, ""), from)) ? [path] : [];
    }
    const [above, last] = splitAtLastSlash(pattern);
    const directories = above === undefined ? ["."] : find(above, false);
    const alternatives = expandBraces(last);
    if (alternatives[0] === last) return directories.flatMap((it) => findIn(it, last, takesFiles));
    const found = directories.map((directory) => {
      const start = directory === "." ? "" : `${escapeGlob(directory)}/`;
      return alternatives.flatMap((it) => find(start + it, takesFiles));
    });
    // What braces match is sorted in each directory, or across them if `**` precedes the end.
    const groups = /\*\*../s.test(whole) ? [found.flat()] : found;
    return groups.flatMap((paths) => [...new Set(paths)].sort(compareStrings));
  }

  function findIn(directory: string, pattern: string, takesFiles: boolean): string[] {
    if (pattern === "") return lstat(systemPath(directory, from))?.isDirectory() ? [directory] : [];
    if (!isDirectory(systemPath(directory, from))) return [];
    const children = list(directory).filter((it) => takesFiles || it.isDirectory());
    const pathOf = ({ name }: Dirent): string => cleanPath(`${directory}/${name}`);
    if (pattern === "**") {
      const below = children.flatMap((it) =>
        it.isDirectory() ? findIn(pathOf(it), pattern, takesFiles) : pathOf(it),
      );
      return [directory, ...below];
    }
    const matches = compileGlob(pattern);
    return children.filter(({ name }) => matches(name)).map(pathOf);
  }

  function list(directory: string): Dirent[] {
    const children = listChildren(systemPath(directory, from));
    count(children.length);
    return children.sort((a, b) => compareStrings(a.name, b.name));
  }

  // A malformed pattern is an error also where no directory would have shown that.
  compileGlob(whole);
  return find(whole, true);
}

function isLiteral(pattern: string): boolean {
  return !/[*?[{]/.test(pattern.replace(ESCAPED, ""));
}

/** A slash between braces belongs to one of the alternatives, and does not count. */
function splitAtLastSlash(pattern: string): [above: string | undefined, last: string] {
  let [depth, slash] = [0, -1];
  for (const { 0: token, index } of pattern.matchAll(/\\.|[{}/]/gs)) {
    if (token === "{") depth++;
    else if (token === "}" && depth > 0) depth--;
    else if (token === "/" && depth === 0) slash = index;
  }
  return [slash < 0 ? undefined : pattern.slice(0, slash), pattern.slice(slash + 1)];
}
