import { joinPath, type Path } from "../../model/paths.js";
import type { Repo } from "../../model/repo.js";
import { shellPath } from "../../model/shell-word.js";
import { namesIn } from "../detect.js";
import { CONFIG_HOME, holdsStowed, isStowed, looksLikePackage, WHOLE_REPO } from "./detect.js";
import type { StowOptions } from "./stowrc.js";

/** Names that are usual in a home without a leading dot. */
const PLAIN_HOME_NAMES = /^(?:bin|Applications|Desktop|Documents|Library|Pictures|Templates)$/;

/**
 * People give stow its target and packages on the command line, where dot cannot read them. These
 * warnings say where the guess looks wrong; each ends once the user has chosen.
 */
export function warningsFor(repo: Repo, options: StowOptions, names: readonly string[]): string[] {
  const { directory, target } = options;
  if (repo.packages !== null || target !== "~") return [];
  const add = `dot repo add ${shellPath(repo.path)}`;
  if (!holdsStowed(directory, target) && holdsStowed(directory, CONFIG_HOME)) {
    return [`${repo.path} is stowed into ${CONFIG_HOME}: run \`${add} --target ${CONFIG_HOME}\``];
  }
  const odd = names.filter(
    (name) => name !== WHOLE_REPO && !belongsInHome(joinPath(directory, name)),
  );
  if (odd.length === 0) return [];
  const risk = "no dotfiles at the top, so `dot apply` would put plain files into ~";
  return [`${odd.join(", ")}: ${risk}; choose the packages with \`${add} --package <name>\``];
}

function belongsInHome(folder: Path): boolean {
  return (
    looksLikePackage(folder) ||
    namesIn(folder).every((name) => PLAIN_HOME_NAMES.test(name) || /^(?:\.|README)/.test(name)) ||
    isStowed(folder, "~")
  );
}
