import { DotError } from "../../model/errors.js";
import { joinPath, nameOf, type Path, parentOf } from "../../model/paths.js";
import { toPath } from "../../system/home.js";
import { isDirectory, listNames, stat } from "../../system/read.js";
import { walk } from "../../system/walk.js";
import { fnmatch } from "../../text/fnmatch.js";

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

/** The matching paths in name order, so that the same file wins a variable on every host. */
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
          : listNames(directory).filter(fits).sort();
      return names.map((child) => joinPath(directory, child));
    });
}
