import { DotError } from "../../model/errors.js";
import { comparePaths, joinPath, type Path } from "../../model/paths.js";
import { stat } from "../../system/read.js";
import { walk } from "../../system/walk.js";

/** A file with which the repo configures chezmoi, and the target of the directory that it is for. */
export interface SpecialFile {
  readonly source: Path;
  readonly directory: Path;
}

const FORMAT = String.raw`\.(?:jsonc?|toml|ya?ml)`;

const SPECIAL_NAMES = {
  data: new RegExp(`^\\.chezmoidata(?:${FORMAT})?$`),
  partials: /^\.chezmoitemplates$/,
  ignore: /^\.chezmoiignore(?:\.tmpl)?$/,
  remove: /^\.chezmoiremove(?:\.tmpl)?$/,
  externals: new RegExp(`^\\.chezmoiexternal(?:s|${FORMAT}(?:\\.tmpl)?)$`),
  scripts: /^\.chezmoiscripts$/,
};

type Special = keyof typeof SPECIAL_NAMES;

export interface FoundSpecial {
  readonly special: Special;
  readonly source: Path;
  /** Its name within a special directory; empty for a special file. */
  readonly relative: string;
}

/**
 * The special files among a directory's children, in the order of reading. Data and partials come
 * first, since the patterns are templates that may use them.
 */
export function* findSpecials(directory: Path, names: readonly string[]): Generator<FoundSpecial> {
  // A `.chezmoidata` directory wins over the files beside it, so it comes after them.
  const present = names
    .filter((name) => name.startsWith(".chezmoi"))
    .sort((a, b) => Number(a === ".chezmoidata") - Number(b === ".chezmoidata"));
  if (present.length === 0) return;
  for (const special of Object.keys(SPECIAL_NAMES) as Special[]) {
    for (const name of present.filter((it) => SPECIAL_NAMES[special].test(it))) {
      const top = joinPath(directory, name);
      for (const relative of filesAt(top))
        yield { special, source: joinPath(top, relative), relative };
    }
  }
}

/** The files of a special directory in order, relative to it. A special file is its own one. */
function filesAt(path: Path): string[] {
  if (!stat(path)?.isDirectory()) return [""];
  const { files, unreadable } = walk(path, (_, name) => name.startsWith("."));
  if (unreadable[0]) throw DotError.from(unreadable[0].problem);
  return files.sort(comparePaths);
}
