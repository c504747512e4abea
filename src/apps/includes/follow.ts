import picomatch from "picomatch";
import { ancestorsOf, isWithin, joinPath, type Path, parentOf } from "../../model/paths.js";
import { expand, home, toPath } from "../../system/home.js";
import { places } from "../../system/places.js";
import { env } from "../../system/process-context.js";
import { exists, readBytes, stat } from "../../system/read.js";
import { isNeverManaged, walk } from "../../system/walk.js";
import { decodeText } from "../../text/encoding.js";
import type { IncludeSyntax } from "../app.js";
import { includedByGit, includedBySsh, includedByTmux } from "./configs.js";
import { type ShellVariables, sourcedBy } from "./shell.js";

/** What some config files load, directly or through each other. All of it is in home. */
export interface Included {
  readonly files: readonly Path[];
  /** The programs whose files they load. Those are to be installed, and not tracked. */
  readonly installed: readonly Path[];
}

/** Where installers put scripts for a shell to source, other than in a git checkout. */
const INSTALLED =
  /^~\/(?:\.?(?:(?:ana|mini|micro)(?:conda|forge|mamba)\d?|mambaforge|google-cloud-sdk|oh-my-(?:zsh|bash)|nvm|rvm|sdkman|cargo|deno|bun|opam|ghcup|asdf|pyenv|rbenv|nix-profile|cache|venv|atuin)|\.local\/(?:state|bin\/env)|\.(?:config\/)?tmux\/plugins\/[^/]+)(?=\/|$)/;
/** A larger file is no config that someone has typed. */
const MAX_SIZE = 1_000_000;

/** Follows what these files include. `isOwnCheckout` tells the user's repos from other people's. */
export function followIncludes(
  syntax: IncludeSyntax,
  starts: readonly Path[],
  isOwnCheckout: (top: Path) => boolean,
): Included {
  const variables = initialVariables();
  // A shell reads these first, and they set the variables that the others use.
  const isEarly = (path: Path): number => Number(/(?:env|profile)$/.test(path));
  const seen = new Set(starts.toSorted((a, b) => isEarly(b) - isEarly(a)));
  const [files, installed] = [new Set<Path>(), new Set<Path>()];
  for (const file of seen) {
    for (const path of namedBy(syntax, file, variables).flatMap(filesMatching)) {
      const program = installedAround(path, isOwnCheckout, starts);
      if (program) installed.add(program);
      else if (!seen.has(path)) files.add(path);
      if (!program) seen.add(path);
    }
  }
  return { files: [...files].sort(), installed: [...installed].sort() };
}

/** Each program takes a relative name from another directory. */
function namedBy(syntax: IncludeSyntax, file: Path, variables: ShellVariables): Path[] {
  const text = readIfSmall(file);
  const directory = parentOf(file) ?? "~";
  switch (syntax) {
    case "shell":
      return sourcedBy(text, expand(directory), variables).map((it) => toPath(it, "~"));
    case "git":
      return includedByGit(text).map((it) => toPath(it, directory));
    case "tmux":
      return includedByTmux(text).map((it) => toPath(it, directory));
    case "ssh":
      return includedBySsh(text).map((it) => toPath(it, "~/.ssh"));
  }
}

function initialVariables(): ShellVariables {
  const inherited = Object.entries(env()).flatMap(([name, value]) =>
    value ? [[name, [value]] as const] : [],
  );
  const config = expand(places().config);
  return new Map([
    ...inherited,
    ["HOME", [home()]],
    ["XDG_CONFIG_HOME", [config]],
    ["__fish_config_dir", [`${config}/fish`]],
  ]);
}

/** A file that cannot be read is still listed, and `track` says why it cannot be taken. */
function readIfSmall(file: Path): string {
  try {
    return decodeText(readBytes(file, MAX_SIZE)).text;
  } catch {
    return "";
  }
}

function filesMatching(pattern: Path): Path[] {
  if (!isWithin(pattern, "~")) return [];
  const isFile = (path: Path): boolean => exists(path) && stat(path)?.isFile() === true;
  const { base, glob } = picomatch.scan(pattern);
  if (isFile(pattern) || glob === "") return [pattern].filter(isFile);
  const root = toPath(base);
  const depth =
    glob.includes("**") && root !== "~" ? Number.POSITIVE_INFINITY : glob.split("/").length;
  const { files } = walk(
    root,
    (relative, name, isDirectory) =>
      isNeverManaged(name) || (isDirectory && relative.split("/").length >= depth),
  );
  const matches = picomatch(glob);
  return files.flatMap((it) => (matches(it) ? joinPath(root, it) : [])).filter(isFile);
}

/** A checkout that holds one of the `starts` is the user's own config, whoever it was cloned from. */
function installedAround(
  path: Path,
  isOwnCheckout: (top: Path) => boolean,
  starts: readonly Path[],
): Path | undefined {
  const known = INSTALLED.exec(path)?.[0];
  if (known) return toPath(known);
  return ancestorsOf(path).find(
    (top) =>
      top !== "~" &&
      exists(joinPath(top, ".git")) &&
      !isOwnCheckout(top) &&
      !starts.some((it) => isWithin(it, top)),
  );
}
