import { readdirSync } from "node:fs";
import { fnmatch } from "../../content/fnmatch.js";
import { expand, toPath } from "../../disk/home.js";
import { isDirectory, stat } from "../../disk/read.js";
import { walk } from "../../disk/walk.js";
import { DotError } from "../../model/errors.js";
import { joinPath, nameOf, type Path, parentOf } from "../../model/paths.js";

const OPTIONAL = /:optional$/;

/** The files that one line of an import list names: a path or a glob, perhaps `:optional`. */
export function importedFiles(written: string, config: Path, allow: (path: Path) => Path): Path[] {
  const pattern = toPath(written.replace(OPTIONAL, "").replace(/:$/, ""), parentOf(config));
  const files = glob(/[*?]/.test(pattern) ? allow(pattern) : pattern).filter((path) =>
    stat(path)?.isFile(),
  );
  if (files.length > 0 || OPTIONAL.test(written)) return files;
  throw new DotError(
    "missing-import",
    `${config} imports ${pattern}, which is not there`,
    'create that file, or add ":optional" to the import',
  );
}

/** In name order, so that the same file wins a variable on every host. */
function glob(pattern: Path): Path[] {
  const parent = parentOf(pattern);
  if (parent === undefined || !/[*?]/.test(pattern)) return [pattern];
  const name = nameOf(pattern);
  const rule = fnmatch(name);
  const fits = (child: string): boolean =>
    rule.test(child) && (child[0] !== "." || name[0] === ".");
  return glob(parent)
    .filter(isDirectory)
    .flatMap((directory) => {
      const names =
        name === "**"
          ? ["", ...walk(directory, (_, child) => child[0] === ".").directories]
          : readdirSync(expand(directory)).filter(fits).sort();
      return names.map((child) => joinPath(directory, child));
    });
}
