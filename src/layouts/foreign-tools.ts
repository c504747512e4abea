import { DotError } from "../model/errors.js";
import { joinPath, type Path, parentOf } from "../model/paths.js";
import type { LayoutName } from "../model/repo.js";
import { isDirectory, readStart, stat } from "../system/read.js";
import { fnmatch } from "../text/fnmatch.js";
import { isHomeName, isMarkedAsMirror, namesIn, readableNamesIn } from "./detect.js";
import { CASTLES } from "./find-repos.js";
import { foldersIn, isMarkedAsStow, isStowed } from "./stow/detect.js";

/** A dotfile manager whose repos dot cannot read. As a mirror, their files would land in wrong places. */
export interface ForeignTool {
  readonly name: string;
  /** What tells that the repo is this tool's. */
  readonly mark: string;
}

/**
 * How much a mark says. With a `sure` one, folders that only look like stow packages do not count.
 * A `strong` one is at the top of no real home. A `weak` one counts only if the repo's top does not
 * look like a home.
 */
type Weight = "sure" | "strong" | "weak";

/** The files are patterns from the top of the repo. The last member is a text that one must hold. */
type Mark = readonly [tool: string, weight: Weight, files: string, text?: RegExp];

/** The first that is found counts. Repos of vcsh and dotbare have the names that home has, and need no row. */
const MARKS: readonly Mark[] = [
  ["dotter", "sure", ".dotter/global.toml"],
  ["toml-bombadil", "sure", "bombadil.toml"],
  ["rotz", "sure", "*/dot.yaml */dot.toml */dot.json", /^\W*(?:links|installs)\b/m],
  ["comtrya", "sure", "Comtrya.yaml"],
  ["fresh", "sure", "freshrc", /^\s*fresh\b/m],
  ["homeshick", "sure", ".homesick_subdir home/.homesick_subdir"],
  ["home-manager", "strong", "home.nix"],
  ["nix-darwin", "strong", "darwin-configuration.nix"],
  ["Guix Home", "strong", "home-configuration.scm"],
  ["home-manager", "weak", "flake.nix", /\bhomeConfigurations\b/],
  ["nix-darwin", "weak", "flake.nix", /\bdarwinConfigurations\b/],
  ["NixOS", "weak", "flake.nix", /\bnixosConfigurations\b/],
  ["home-manager", "weak", "flake.nix", /\bhome-manager\b/],
  ["NixOS", "weak", "configuration.nix"],
  ["Guix Home", "weak", "*.scm", /\(home-environment\b/],
  ["Ansible", "weak", "ansible.cfg roles/*/tasks/main.y*ml"],
  ["tuckr", "weak", "Configs/*/.*"],
  ["mackup", "weak", "Mackup/.*"],
  ["homeshick", "weak", "home/.*"],
  ["holman/dotfiles", "weak", "*/*.symlink"],
];

/** Names that a home has, and that a repo's own tooling seldom adds. */
const USUAL_IN_HOME =
  /^\.(?:local|ssh|gnupg|vim|\w*emacs.*|zshenv|\w*(?:rc|profile|config)|\w+\.conf|X\w+)$/;

const NAMES_HOMESHICK = /\bhomesh?ick\b/i;

const TEXT_READ = 65_536;

/** The tool of a repo that would otherwise be read as `guessed`, if it plainly has one. */
export function findForeignTool(repo: Path, guessed: LayoutName): ForeignTool | undefined {
  const weights = weightsThatCount(repo, guessed);
  const castleMark = weights.length > 0 && findCastleMark(repo);
  if (castleMark) return { name: "homeshick", mark: castleMark };
  for (const [name, weight, files, text] of MARKS) {
    if (!weights.includes(weight)) continue;
    const file = files
      .split(" ")
      .flatMap((pattern) => matching(repo, pattern))
      .find((relative) => !text || holds(joinPath(repo, relative), text));
    if (file) return { name, mark: `it has ${file}` };
  }
  return undefined;
}

export function foreignRepo({ name, mark }: ForeignTool, guessed: LayoutName): DotError {
  const other = guessed === "mirror" ? "" : `, or \`--layout ${guessed}\` for its folders' files`;
  return new DotError(
    "foreign-repo",
    `the repo belongs to ${name}, which dot cannot read: ${mark}`,
    `keep using ${name}, and start a second repo with \`dot track <file>\`; or add \`--layout mirror\` to deploy each file under the path that it has in the repo${other}`,
  );
}

/** Most repos of homeshick have no file of its own, and their `home` could be a stow package. */
function findCastleMark(repo: Path): string | undefined {
  if (!isDirectory(joinPath(repo, "home"))) return undefined;
  if (parentOf(repo) === CASTLES) return `it lies in ${CASTLES}`;
  const readme = matching(repo, "README*").find((it) => holds(joinPath(repo, it), NAMES_HOMESHICK));
  return readme && `it has home/, and its ${readme} names that tool`;
}

function weightsThatCount(repo: Path, guessed: LayoutName): Weight[] {
  if (guessed === "stow") {
    // homeshick links the files of `home` just as stow does.
    const packages = foldersIn(repo).filter((name) => name !== "home");
    const isInUse = ["", ...packages].some((name) => isStowed(joinPath(repo, name), "~"));
    return isInUse || isMarkedAsStow(repo) ? [] : ["sure"];
  }
  if (guessed !== "mirror" || isMarkedAsMirror(repo)) return [];
  const looksLikeHome = namesIn(repo).some((name) => isHomeName(name) && USUAL_IN_HOME.test(name));
  return looksLikeHome ? ["sure", "strong"] : ["sure", "strong", "weak"];
}

/** In a pattern, `*` matches no hidden name, and `.*` only one that may come from a home. */
function matching(repo: Path, pattern: string): string[] {
  const childrenOf = (directory: string, part: string): string[] => {
    const regex = fnmatch(part);
    return readableNamesIn(joinPath(repo, directory))
      .filter((name) => regex.test(name) && (part[0] === "." ? isHomeName(name) : name[0] !== "."))
      .map((name) => (directory === "" ? name : `${directory}/${name}`));
  };
  return pattern
    .split("/")
    .reduce((found, part) => found.flatMap((directory) => childrenOf(directory, part)), [""]);
}

function holds(file: Path, text: RegExp): boolean {
  return stat(file)?.isFile() === true && text.test(readStart(file, TEXT_READ).toString());
}
