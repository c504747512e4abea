import { DotError } from "../../../model/errors.js";
import { isWithin, joinPath, type Path } from "../../../model/paths.js";
import { toPath } from "../../../system/home.js";
import { exists, lstat, readBytes, realPath, type Stats, stat } from "../../../system/read.js";
import { cleanPath } from "../../../templates/go/library/paths.js";
import { flatStrings } from "../../../templates/go/library/printing.js";
import { fromBytes } from "../../../templates/go/strings.js";
import { orNilList } from "../../../templates/go/typed-values.js";
import {
  type GoFunctions,
  type GoValue,
  goFunction,
  toGoMap,
  variadic,
} from "../../../templates/go/values.js";
import { untrusted } from "../../trust.js";
import { lookPath, systemPath } from "../programs.js";
import type { SourceDirectory } from "../source-directory.js";
import { findMatches } from "./find-matches.js";

export function fileFunctions(source: SourceDirectory): GoFunctions {
  const { root, destination } = source;
  return {
    include: goFunction(["string"], (name, scope) => {
      const bytes = readIncluded(source, name, [root]);
      scope.allocate(bytes.length);
      return fromBytes(bytes);
    }),
    includeTemplate: variadic(["string"], "any", (name, data, scope) => {
      if (data.length > 1) throw new Error(`expected 1 or 2 arguments, got ${data.length + 1}`);
      const template = readIncluded(source, name, [joinPath(root, ".chezmoitemplates"), root]);
      return scope.render(name, template, data[0] ?? null);
    }),
    stat: goFunction(["string"], (name) => fileInfo(name, stat(systemPath(name)))),
    lstat: goFunction(["string"], (name) => fileInfo(name, lstat(systemPath(name)))),
    glob: goFunction(["string"], (pattern, scope) =>
      orNilList(findMatches(pattern, destination, (count) => scope.allocate(count))),
    ),
    lookPath: goFunction(["string"], (name) => lookPath(source, name)),
    isExecutable: goFunction(["string"], (name) => hasExecutableBit(stat(systemPath(name)))),
    findExecutable: goFunction(["string", "any"], (name, directories, scope) =>
      findExecutable([name], flatStrings(directories, scope)),
    ),
    findOneExecutable: goFunction(["any", "any"], (names, directories, scope) =>
      findExecutable(flatStrings(names, scope), flatStrings(directories, scope)),
    ),
  };
}

function readIncluded(source: SourceDirectory, name: string, directories: readonly Path[]): Buffer {
  const { repo, context } = source;
  const written = name.startsWith("/") ? name : `./${name}`;
  const places = directories.map((directory) => toPath(written, directory));
  const path = places.find(exists);
  if (path === undefined) {
    const hint = "correct the name, or ask `stat` first if only some hosts have the file";
    throw new DotError("missing-import", `the included file ${places.at(-1)} is not there`, hint);
  }
  if (isWithin(realPath(path), realPath(repo.path))) context.requireContent(path);
  else if (!repo.trusted) throw untrusted(repo, `reading ${path}, which leads out of the repo`);
  return readBytes(path);
}

const FILE_TYPE = 0o170000;

/** For each type of file, chezmoi's name and the bits of Go's `FileMode`. */
const TYPES = new Map<number, readonly [name: string, bits: number]>([
  [0o010000, ["named pipe", 2 ** 25]],
  // Go sets two bits for a character device, and chezmoi has no name for both together.
  [0o020000, ["", 2 ** 26 + 2 ** 21]],
  [0o040000, ["dir", 2 ** 31]],
  [0o060000, ["device", 2 ** 26]],
  [0o120000, ["symlink", 2 ** 27]],
  [0o140000, ["socket", 2 ** 24]],
]);

function fileInfo(name: string, stats: Stats | undefined): GoValue {
  if (!stats) return null;
  const [type, bits] = TYPES.get(stats.mode & FILE_TYPE) ?? ["file", 0];
  const perm = stats.mode & 0o777;
  const special = ((stats.mode & 0o6000) << 12) | ((stats.mode & 0o1000) << 11);
  return toGoMap({
    name: name.split("/").findLast(Boolean) ?? "/",
    size: stats.size,
    mode: bits + special + perm,
    perm,
    modTime: Math.floor(stats.mtimeMs / 1000),
    isDir: stats.isDirectory(),
    type,
  });
}

function hasExecutableBit(stats: Stats | undefined): boolean {
  return stats !== undefined && (stats.mode & 0o111) !== 0;
}

function findExecutable(names: readonly string[], directories: readonly string[]): string {
  const found = directories
    .filter(Boolean)
    .flatMap((directory) => names.map((name) => cleanPath(`${directory}/${name}`)))
    .find((path) => {
      const stats = exists(systemPath(path)) ? stat(systemPath(path)) : undefined;
      return hasExecutableBit(stats) && !stats?.isDirectory();
    });
  return found ?? "";
}
