import { ancestorsOf, isWithin, joinPath, type Path, parentOf } from "../model/paths.js";
import { toPath } from "../system/home.js";
import { places } from "../system/places.js";
import { env } from "../system/process-context.js";
import { lstat, realPath } from "../system/read.js";
import { hasWorkTree, isGitDirectory, workTreeOf } from "./bare/locate.js";
import { configuredRepo, usualRepo } from "./chezmoi/locate.js";
import { readableNamesIn } from "./detect.js";
import { configuredRepository } from "./dotfilesrc/locate.js";
import { configuredDirectories } from "./rcm/detect.js";
import { configuredBackup } from "./shallow-backup/locate.js";
import { possibleRepos } from "./yadm/locate.js";

export interface Candidate {
  readonly path: Path;
  /** Why it looks like a repo of dotfiles. */
  readonly sign: string;
}

/** Where people keep their checkouts. */
const WORKSPACES = /^(?:src|code|git|github|dev|projects|repos|workspace|work|developer|dropbox)$/i;

/** Where homeshick keeps its repos, and itself. */
export const CASTLES: Path = "~/.homesick/repos";

const BY_NAME = "its name";
const TELLING_NAME = /dot-?files|^\.?(?:dots|dotdrop|stow)$|^shallow-backup$/i;

/** Directories that may be repos of dotfiles, by real path, the most likely first. */
export function candidateRepos(): Candidate[] {
  const { STOW_DIR, DOTDROP_CONFIG } = env();
  const signs: [string, (Path | undefined)[]][] = [
    ["chezmoi's source directory", [configuredRepo(), usualRepo()]],
    ["named by ~/.dotfilesrc", [configuredRepository()]],
    ["named by rcm's rcrc", configuredDirectories()],
    ["named by shallow-backup's config", [configuredBackup()]],
    ["named by $STOW_DIR", [STOW_DIR ? toPath(STOW_DIR) : undefined]],
    ["named by $DOTDROP_CONFIG", [DOTDROP_CONFIG ? parentOf(toPath(DOTDROP_CONFIG)) : undefined]],
    ["homeshick's directory", listMatching(CASTLES, /^(?!homeshick$)/)],
    [BY_NAME, usualParents().flatMap((parent) => listMatching(parent, TELLING_NAME))],
    ["yadm's git directory", possibleRepos()],
    ["a git directory whose work tree is home", gitDirectories()],
    ["links lead into it", linkedCheckouts()],
  ];
  const found = new Map<Path, Candidate>();
  for (const [sign, paths] of signs) {
    for (const path of paths.flatMap((it) => (it === undefined ? [] : realPath(it)))) {
      if (path !== "~" && !found.has(path) && isRepoLike(path)) found.set(path, { path, sign });
    }
  }
  // Beside a repo whose work tree is home, such a folder is among that repo's files.
  const isHomeTracked = [...found.keys()].some(isGitDirectory);
  const isPlainFolder = ({ path, sign }: Candidate): boolean =>
    sign === BY_NAME && !isGitDirectory(path) && !isGitDirectory(joinPath(path, ".git"));
  return [...found.values()].filter((it) => !(isHomeTracked && isPlainFolder(it)));
}

function usualParents(): Path[] {
  return ["~", ...listMatching("~", WORKSPACES), places().config, "~/.local/src", "~/.local/share"];
}

function gitDirectories(): Path[] {
  const all = ["~" as const, places().config].flatMap((parent) => listMatching(parent, /./));
  return [...all, "~/.git" as const].filter(
    (path) => hasWorkTree(path) && workTreeOf(path) === "~",
  );
}

/** The git checkouts that the links at the top of home and of the config directory lead into. */
function linkedCheckouts(): (Path | undefined)[] {
  return [...listMatching("~", /^\./), ...listMatching(places().config, /./)]
    .filter((path) => lstat(path)?.isSymbolicLink())
    .map((link) => {
      const end = realPath(link);
      // A link to the top of a checkout is a program's own folder, such as ~/.emacs.d.
      const checkouts = ancestorsOf(end).filter((up) => up !== "~" && lstat(joinPath(up, ".git")));
      return isWithin(end, "~") ? checkouts.at(-1) : undefined;
    });
}

/** `~/.dotfiles.d` holds linkdirs' scripts, and a remote has no files to read. */
function isRepoLike(path: Path): boolean {
  if (isGitDirectory(path)) return hasWorkTree(path);
  return readableNamesIn(path).length > 0 && !path.endsWith("/.dotfiles.d");
}

function listMatching(directory: Path, pattern: RegExp): Path[] {
  return readableNamesIn(directory)
    .filter((name) => pattern.test(name))
    .map((name) => joinPath(directory, name));
}
