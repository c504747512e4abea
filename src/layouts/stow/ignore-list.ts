import { joinPath, nameOf, type Path } from "../../model/paths.js";
import { PLAIN, readConfig, type Text } from "../../text/encoding.js";
import { LOCAL_IGNORE } from "./detect.js";
import { perlRegex } from "./perl-regex.js";

const GLOBAL_IGNORE: Path = "~/.stow-global-ignore";

const DEFAULTS = [
  ...["\\.git", "\\.gitignore", "\\.gitmodules", "\\.hg", "\\.svn", "_darcs"],
  ...["CVS", "\\.cvsignore", "RCS", ".+,v"],
  ...[".+~", "\\.\\#.+", "\\#.*\\#"],
  ...["^/README.*", "^/LICENSE.*", "^/COPYING"],
];

/** Stow reads this line as a comment. dot reads it as: the user accepts a secret in this file. */
export function secretNote(relative: string): string {
  return `# dot: allow secret in ${JSON.stringify(relative)}`;
}

export interface IgnoreList extends Text {
  readonly file: Path;
}

/** The one list in force for a package: its own, else the user's, else stow's. */
export function readIgnoreList(directory: Path): IgnoreList {
  for (const file of [joinPath(directory, LOCAL_IGNORE), GLOBAL_IGNORE]) {
    const found = readConfig(file);
    if (found) return { ...found, file };
  }
  return { file: GLOBAL_IGNORE, text: `${DEFAULTS.join("\n")}\n`, format: PLAIN };
}

/** A pattern with a slash matches whole names within the path; any other, the last name. */
export function compileIgnoreList({ file, text }: IgnoreList): (relative: string) => boolean {
  const paths: RegExp[] = [];
  const names: RegExp[] = [];
  for (const [index, line] of text.split(/\r\n?|\n/).entries()) {
    const pattern = line.trim().replace(/^#.*|\s+#.+/, "");
    if (pattern === "") continue;
    const where = `${file}, line ${index + 1}`;
    if (pattern.includes("/")) paths.push(perlRegex(pattern, ["(?:^|/)", "(?:/|$)"], where));
    else names.push(perlRegex(pattern, ["^", "$"], where));
  }
  return (relative) => {
    const [path, name] = [`/${relative}`, nameOf(relative)];
    return names.some((regex) => regex.test(name)) || paths.some((regex) => regex.test(path));
  };
}
