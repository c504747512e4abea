import { existsSync, realpathSync } from "node:fs";
import { homedir } from "node:os";
import { isAbsolute, resolve } from "node:path";
import { isWithin, joinPath, type Path, rebase } from "../model/paths.js";

/** Read once: asking for it means setting it, for a moment. */
export const umask: number = process.umask();

export const home: string = resolve(process.env.HOME || homedir());

const realHome: string = realOrSame(home);

/** The absolute form of a path, for a call to the system. */
export function expand(path: Path): string {
  return path[0] === "~" ? home + path.slice(1) : path;
}

/** As `expand`, with home itself resolved: what `..` in a symlink's text is relative to. */
export function physical(path: Path): string {
  return path[0] === "~" ? realHome + path.slice(1) : path;
}

/** The stored form of an absolute path. Where home is a symlink, both spellings give `~`. */
export function tilde(absolute: string): Path {
  if (isWithin(absolute, home)) return rebase(absolute, home, "~");
  return isWithin(absolute, realHome) ? rebase(absolute, realHome, "~") : absolute;
}

/** The stored form of a path as people write it: relative to `from`, with `~`, `..` or a slash. */
export function toPath(written: string, from?: Path): Path {
  if (isWithin(written, "~")) return tilde(resolve(expand(written)));
  if (isAbsolute(written) || from === undefined) return tilde(resolve(written));
  return tilde(resolve(expand(from), written));
}

function xdg(variable: string, fallback: Path): Path {
  const value = process.env[variable];
  return value && isAbsolute(value) ? toPath(value) : fallback;
}

/** One of dot's own files stays in the default place if it was made there, before a variable was set. */
function established(preferred: Path, usual: Path, names: readonly string[] = [""]): Path {
  const isUsed = (place: Path): boolean =>
    names.some((name) => existsSync(expand(joinPath(place, name))));
  return preferred !== usual && !isUsed(preferred) && isUsed(usual) ? usual : preferred;
}

const state: Path = established(
  `${xdg("XDG_STATE_HOME", "~/.local/state")}/dot`,
  "~/.local/state/dot",
  ["ledger.db", "host.json"],
);
const config: Path = xdg("XDG_CONFIG_HOME", "~/.config");

/** Where dot keeps its own files, and where other programs keep theirs. */
export const places = {
  state,
  ledger: `${state}/ledger.db`,
  data: `${xdg("XDG_DATA_HOME", "~/.local/share")}/dot`,
  config,
  identity: toPath(
    process.env.DOT_AGE_IDENTITY || established(`${config}/dot/age.key`, "~/.config/dot/age.key"),
  ),
} as const;

function realOrSame(absolute: string): string {
  try {
    return realpathSync.native(absolute);
  } catch {
    return absolute;
  }
}
