import { joinPath, type Path } from "../../model/paths.js";
import { toPath } from "../../system/home.js";
import { places } from "../../system/places.js";
import { env } from "../../system/process-context.js";
import { stat } from "../../system/read.js";
import { readConfig } from "../../text/encoding.js";
import { rehome } from "../rehome.js";

/** In shallow-backup's own order of preference. */
const NAMES = ["shallow-backup.conf", "shallow-backup.json"];
const OLDEST = ".shallow-backup";

/** The config that shallow-backup uses on this machine. */
export function liveConfig(): Path | undefined {
  const directory = toPath(env().SHALLOW_BACKUP_CONFIG_DIR || places().config);
  return [...NAMES.map((name) => joinPath(directory, name)), joinPath("~", OLDEST)].find(isFile);
}

/** The config as it was last backed up: on a new machine, the only one. */
export function configCopy(repo: Path): Path | undefined {
  const copies = [...NAMES.map((name) => `.config/${name}`), OLDEST];
  return copies.map((copy) => joinPath(repo, `dotfiles/${copy}`)).find(isFile);
}

/** The backup that the live config names. A fault elsewhere in the file does not hide it. */
export function configuredBackup(): Path | undefined {
  const config = liveConfig();
  const text = (config && readConfig(config)?.text) ?? "";
  const written = /backup_path"?\s*[:=]\s*"?([^"\n]+)/.exec(text)?.[1];
  if (written === undefined) return undefined;
  const path = written.replace(/\$\{?(\w+)\}?/g, (all, name) => env()[name] ?? all);
  return stat(toPath(path, "~")) ? toPath(path, "~") : rehome(path, "~");
}

function isFile(path: Path): boolean {
  return stat(path)?.isFile() ?? false;
}
