import { DotError } from "../../model/errors.js";
import { isWithin, joinPath, nameOf, type Path } from "../../model/paths.js";
import { toPath } from "../../system/home.js";
import { places, xdg } from "../../system/places.js";
import { env } from "../../system/process-context.js";
import { exists, isDirectory, realPath } from "../../system/read.js";
import { readConfig } from "../../text/encoding.js";
import { isHomeName, isMarkedAsMirror, namesIn } from "../detect.js";

export const ROOT_FILE = ".chezmoiroot";

const EXTENSIONS = ["json", "jsonc", "toml", "yaml", "yml"];
const SPECIAL_NAME =
  /^\.chezmoi(?:\..+\.tmpl$|root|version|ignore|remove|data|external|scripts|templates)/;
const SOURCE_NAME =
  /^(?:(?:create|modify|remove|symlink|encrypted|external|exact|private|readonly|empty|executable)_)*dot_.|^run_(?:once|onchange|before|after)_/;

/** A repo needs no file of chezmoi's own. Then it must have more of chezmoi's names than of home's. */
export function isChezmoiRepo(path: Path, config: Path | null): boolean {
  if (config && /^chezmoi\.\w+$/.test(nameOf(config))) return true;
  if (isMarkedAsMirror(path)) return false;
  const names = namesIn(path);
  if (names.some((name) => SPECIAL_NAME.test(name))) return true;
  const count = names.filter((name) => SOURCE_NAME.test(name)).length;
  return count > names.filter(isHomeName).length || realPath(path) === realPath(usualRepo());
}

/** Where chezmoi keeps its repo, unless its config names another place. */
export function usualRepo(): Path {
  return joinPath(xdg("XDG_DATA_HOME", "~/.local/share"), "chezmoi");
}

/** The repo that the config names. Only discovery asks, so a plain line is all that is understood. */
export function configuredRepo(): Path | undefined {
  try {
    const config = findConfig();
    const text = (config && readConfig(config)?.text) ?? "";
    const written = /(?:^|[{,])\s*"?sourceDir"?\s*[=:]\s*["']?([^"'\n,]+)/im.exec(text)?.[1];
    return written === undefined ? undefined : toPath(written.trim(), "~");
  } catch {
    return undefined;
  }
}

/** Where chezmoi would look for its repo on this host. */
export function usualPlace(): Path {
  return configuredRepo() ?? usualRepo();
}

/** The directory that holds the sources. */
export function sourceRoot(repo: Path): Path {
  const file = joinPath(repo, ROOT_FILE);
  const written = readConfig(file)?.text.trim() ?? "";
  const root = toPath(`./${written}`, repo);
  if (root === repo || (isWithin(realPath(root), realPath(repo)) && isDirectory(root))) return root;
  throw new DotError(
    "bad-config",
    `${file} names "${written}", which is no directory of the repo`,
    "write the name of the directory that holds the sources",
  );
}

export function hasNoSources(root: Path): boolean {
  return namesIn(root).every((name) => /^\.(?!chezmoi(?:external|scripts))/.test(name));
}

/** The user's chezmoi config, if there is one. */
export function findConfig(): Path | undefined {
  const shared = (env().XDG_CONFIG_DIRS || "/etc/xdg").split(":").filter((it) => it[0] === "/");
  for (const directory of [places().config, ...shared.map((it) => toPath(it))]) {
    const found = onlyOne(joinPath(directory, "chezmoi"), (extension) => `chezmoi.${extension}`);
    if (found) return found;
  }
  return undefined;
}

export function findConfigTemplate(root: Path): Path | undefined {
  return onlyOne(root, (extension) => `.chezmoi.${extension}.tmpl`);
}

/** Where the config belongs that a template gives. */
export function configPlace(template: Path | undefined): Path {
  const name = template ? nameOf(template).slice(1, -".tmpl".length) : "chezmoi.toml";
  return joinPath(places().config, `chezmoi/${name}`);
}

function onlyOne(directory: Path, nameFor: (extension: string) => string): Path | undefined {
  const found = EXTENSIONS.map((it) => joinPath(directory, nameFor(it))).filter(exists);
  if (found.length <= 1) return found[0];
  throw new DotError(
    "bad-config",
    `chezmoi takes only one of ${found.join(" and ")}`,
    "remove the one that is not in use",
  );
}
