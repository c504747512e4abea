import type { Context } from "../../engine/context.js";
import { resolveTypedPath } from "../../engine/resolve-path.js";
import { DotError } from "../../model/errors.js";
import type { Repo } from "../../model/repo.js";
import { shellWord } from "../../model/shell-word.js";
import { toPath } from "../../system/home.js";
import { isDirectory } from "../../system/read.js";
import { findCommand, loadOclifConfig } from "../oclif-config.js";
import type { ForeignCommand } from "./parse.js";
import { backupPaths, withKeysResolved } from "./paths.js";

/** One of dot's commands, ready to run. */
export interface Call {
  readonly id: string;
  readonly argv: readonly string[];
  /** Whether the command may change something, and so needs its repo to be added permanently. */
  readonly changes: boolean;
}

interface Translation {
  readonly foreign: ForeignCommand;
  readonly context: Context;
  readonly repo: Repo | undefined;
}

/** The flags of one of dot's commands, by name. */
type Known = Readonly<Record<string, { readonly type?: string } | undefined>>;

const LINK_DIR = "--link-dir";

export function commandId(template: string): string {
  return template.replace(/ [-$].*/, "");
}

/** Fills in one command of the table. A part of a backup that is empty leaves nothing to run. */
export async function callsFor(template: string, translation: Translation): Promise<Call[]> {
  const { foreign, repo } = translation;
  const id = commandId(template);
  const slots = template.slice(id.length).split(" ").filter(Boolean);
  const known: Known = { ...findCommand(await loadOclifConfig(), id.split(" "))?.flags };
  const has = (flag: string): boolean => Object.hasOwn(known, flag.replace(/^--|=.*/gs, ""));
  const typed = sortWords(foreign, known);
  if (typed.paths.length > 0 && !/\$[*~1]/.test(template)) {
    throw new DotError("usage", `${foreign.verb} takes no "${typed.paths[0]}"`, "leave it out");
  }

  const flags = [
    ...slots.filter((slot) => slot.startsWith("-")),
    ...typed.flags,
    ...[...foreign.flags, ...(repo ? [`--repo=${repo.name}`] : [])].filter(has),
    ...profileFlags(translation, has("--profile")),
  ];
  const args: string[] = [];
  for (const slot of slots.filter((it) => it.startsWith("$"))) {
    const words = await fill(slot, typed.paths, translation);
    if (words === undefined) return [];
    args.push(...words);
  }

  const changes = has("--dry-run") && id !== "profile";
  const call = (given: readonly string[], words: readonly string[]): Call => {
    const separator = words.some((word) => word.startsWith("-")) ? ["--"] : [];
    return { id, argv: [...given, ...separator, ...words], changes };
  };
  if (!flags.includes(LINK_DIR) || args.length === 0) return [call(flags, args)];
  // dotdrop links files and directories with one flag; dot's `--link-dir` is only for directories.
  const directories = args.filter((path) => isDirectory(resolveTypedPath(path)));
  const files = args.filter((path) => !directories.includes(path));
  const forFiles = flags.filter((flag) => flag !== LINK_DIR);
  return [
    ...(directories.length > 0 ? [call(flags, directories)] : []),
    ...(files.length > 0 ? [call(forFiles, files)] : []),
  ];
}

async function fill(
  slot: string,
  paths: string[],
  translation: Translation,
): Promise<string[] | undefined> {
  const { foreign, context, repo } = translation;
  switch (slot) {
    case "$*":
      return withKeysResolved(paths, context, foreign.settings.profile);
    case "$~":
      return paths.map((path) => toPath(path, repo?.target ?? "~"));
    case "$1":
      if (paths.length === 1) return paths;
      throw new DotError(
        "usage",
        `${foreign.verb} takes one value`,
        `write ${foreign.verb} <value>`,
      );
    case "$repo":
      return [(repo ?? onlyRepo(translation)).name];
    default:
      return backupPaths(slot.slice(1), context, repo);
  }
}

/** Separates flags from paths. Only dot's command knows which of its own flags take a value. */
function sortWords({ words }: ForeignCommand, known: Known): Record<"flags" | "paths", string[]> {
  const sorted: Record<"flags" | "paths", string[]> = { flags: [], paths: [] };
  const rest = [...words];
  for (let word = rest.shift(); word; word = rest.shift()) {
    const { text, isFlag } = word;
    const takesValue = isFlag && known[text.slice(2)]?.type === "option";
    const value = word.value ?? (takesValue ? rest.shift()?.text : undefined);
    sorted[isFlag ? "flags" : "paths"].push(value === undefined ? text : `${text}=${value}`);
  }
  return sorted;
}

/** dotdrop's users name the profile on every line, even where dot would use the stored one. */
function profileFlags({ foreign, context, repo }: Translation, takesProfile: boolean): string[] {
  const { verb, settings } = foreign;
  if (settings.profile === undefined || verb === "profiles") return [];
  if (takesProfile) return [`--profile=${settings.profile}`];
  const own = repo ?? context.repos.find(({ layout }) => layout === foreign.dialect.layout);
  const stored = own?.profile ?? context.host.profile;
  if (settings.profile === stored) return [];
  throw new DotError(
    "usage",
    `${verb} works on this host's profile, which is ${stored}, not ${settings.profile}`,
    `run \`dot profile ${shellWord(settings.profile)}\` first`,
  );
}

function onlyRepo({ context, foreign }: Translation): Repo {
  const [repo, second] = context.repos;
  if (repo && !second) return repo;
  throw new DotError(
    "usage",
    `${foreign.verb} needs one repo, and there ${repo ? "are several" : "is none"}`,
    "`dot repo --help` shows how to name one",
  );
}
