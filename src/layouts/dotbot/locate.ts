import { MAX_CONFIG_SIZE } from "../../model/limits.js";
import { joinPath, nameOf, type Path } from "../../model/paths.js";
import { readBytes, stat } from "../../system/read.js";
import { decodeText } from "../../text/encoding.js";
import { namesIn } from "../detect.js";

export const EXTENSION = /\.(?:ya?ml|json)$/;

const USUAL_NAME = /^\.?install\.conf\.(?:ya?ml|json)$/;
const SCRIPTS = ["install", "install.sh", "bootstrap", "bootstrap.sh", "setup", "setup.sh"];

/** The folders in which people keep configs. Dotbot's wiki recommends `meta`. */
const FOLDERS = ["", "meta", "meta/configs", "conf", "configs", "profiles", "steps", ".dotbot"];

const DIRECTIVE = "(?:defaults|link|create|clean|shell)";
const YAML_TASK = new RegExp(`^ *-\\s+${DIRECTIVE} *:`, "m");
const JSON_TASK = new RegExp(`^\\s*\\[\\s*\\{\\s*"${DIRECTIVE}"\\s*:`);

export function looksLikeDotbot(repo: Path): boolean {
  if (usualConfig(repo) || findScript(repo)) return true;
  const isTelling = (path: Path): boolean => /conf\.\w+$|dotbot/.test(nameOf(path));
  const inMeta = ["meta", "meta/configs"].flatMap((it) => configFilesIn(joinPath(repo, it)));
  return [...configFilesIn(repo).filter(isTelling), ...inMeta].some(isDotbotConfig);
}

export function usualConfig(repo: Path): Path | undefined {
  return configFilesIn(repo).findLast((path) => USUAL_NAME.test(nameOf(path)));
}

/** The configs in the usual places, whichever host uses them. */
export function findConfigs(repo: Path): Path[] {
  const found = FOLDERS.flatMap((it) => configFilesIn(joinPath(repo, it))).filter(isDotbotConfig);
  return [...new Set([usualConfig(repo) ?? [], found].flat())];
}

export function configFilesIn(directory: Path): Path[] {
  return namesIn(directory)
    .filter((name) => EXTENSION.test(name))
    .map((name) => joinPath(directory, name));
}

/** The shell script at the top of the repo that starts dotbot. */
export function findScript(repo: Path): Path | undefined {
  const startsDotbot = /^[^#\n]*dotbot(?:.|\\\n)*\s(?:-c|--config-file)\b/im;
  return SCRIPTS.map((name) => joinPath(repo, name)).find((it) => startsDotbot.test(textOf(it)));
}

/** An Ansible playbook is a list of tasks too. */
export function isDotbotConfig(path: Path): boolean {
  const text = textOf(path);
  const hasTask =
    (YAML_TASK.test(text) && !/^- (?:hosts|name):/m.test(text)) || JSON_TASK.test(text);
  return hasTask || USUAL_NAME.test(nameOf(path));
}

/** Empty for anything that cannot be a config or a script. */
export function textOf(path: Path): string {
  const stats = stat(path);
  return stats?.isFile() && stats.size <= MAX_CONFIG_SIZE ? decodeText(readBytes(path)).text : "";
}
