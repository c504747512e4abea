import { DotError } from "../../model/errors.js";
import { joinPath, type Path } from "../../model/paths.js";
import { home, toPath } from "../../system/home.js";
import { type Environment, env } from "../../system/process-context.js";
import { realPath, stat } from "../../system/read.js";
import { PLAIN, readConfig, type Text } from "../../text/encoding.js";
import { type Assignments, readAssignments } from "./assignments.js";

export const RCRC = "rcrc";

/** The variables that rcm reads. The last four are not in its manual. */
export const SETTINGS = [
  "DOTFILES_DIRS",
  "TAGS",
  "HOSTNAME",
  "EXCLUDES",
  "UNDOTTED",
  "SYMLINK_DIRS",
  "COPY_ALWAYS",
  "INCLUDES",
  "NEVER_UNDOTTED",
  "MK_DIRS",
  "DEST_DIR",
] as const;
export type Setting = (typeof SETTINGS)[number];

/** The words of each variable. */
export type Settings = Readonly<Record<Setting, readonly string[]>>;

export interface Rcrc extends Text, Assignments {
  /** The file as rcm names it. */
  readonly named: Path | undefined;
  /** The real file, where `~/.rcrc` is a link. */
  readonly path: Path | undefined;
}

/** The file that rcm itself reads. */
export function usersRcrc(): Path {
  const named = env().RCRC;
  return named ? toPath(named) : "~/.rcrc";
}

/** The files of a repo that serve on a new machine, where `~/.rcrc` is not linked yet. */
export function reposRcrc(repo: Path, hosts: readonly string[]): Path[] {
  const names = [...hosts.map((host) => `host-${host}/${RCRC}`), RCRC, `.${RCRC}`];
  return names.map((name) => joinPath(repo, name));
}

/** Reads the first of these files that exists. Without one, rcm has only the environment. */
export function readRcrc(candidates: readonly Path[]): Rcrc {
  const named = candidates.find((candidate) => stat(candidate));
  const path = named && realPath(named);
  const { text, format } = (path && readConfig(path)) || { text: "", format: PLAIN };
  const environment = { ...env(), HOME: home(), DEST_DIR: undefined };
  return { named, path, text, format, ...readAssignments(text, environment) };
}

/** A shell takes a carriage return or a byte order mark for a part of a name. */
export function requireShellText({ path, text, format }: Rcrc): void {
  if (!format.crlf && !format.bom && !/[\r\0]/.test(text) && !format.encoding.startsWith("utf16"))
    return;
  throw new DotError(
    "encoding",
    `${path} has Windows line ends, a byte order mark or UTF-16, which a shell misreads`,
    "save it as plain UTF-8, with LF line ends",
  );
}

export function toSettings(values: Environment): Settings {
  const words = (name: Setting): string[] => values[name]?.match(/[^ \t\n]+/g) ?? [];
  return Object.fromEntries(SETTINGS.map((name) => [name, words(name)])) as Record<
    Setting,
    string[]
  >;
}
