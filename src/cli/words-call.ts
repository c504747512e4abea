import commands from "dot:commands";
import { toPath } from "../disk/home.js";
import { isDirectory } from "../disk/read.js";
import { DotError } from "../model/errors.js";
import type { Repo } from "../model/repo.js";
import { shellWord } from "../model/shell-word.js";
import type { Session } from "../workflows/session/session.js";
import { typedPath } from "../workflows/session/spelling.js";
import type { Sentence } from "./words.js";
import { partsOf, withKeysResolved } from "./words-paths.js";

/** One of our commands, ready to run. */
export interface Call {
  readonly id: string;
  readonly argv: readonly string[];
  /** Whether it may change something, and so needs its repo to be added for good. */
  readonly changes: boolean;
}

interface Context {
  readonly sentence: Sentence;
  readonly session: Session;
  readonly repo: Repo | undefined;
}

/** The flags of one of our commands, by name. */
type Known = Readonly<Record<string, { readonly type?: string } | undefined>>;

const LINK_DIR = "--link-dir";

export function idOf(template: string): string {
  return template.replace(/ [-$].*/, "");
}

/** Fills in one command of the table. A part of a backup that is empty leaves nothing to run. */
export async function callsFor(template: string, context: Context): Promise<Call[]> {
  const { sentence, repo } = context;
  const id = idOf(template);
  const slots = template.slice(id.length).split(" ").filter(Boolean);
  const known: Known = { ...(await commands[id]?.())?.default.flags };
  const has = (flag: string): boolean => Object.hasOwn(known, flag.replace(/^--|=.*/gs, ""));
  const typed = sortWords(sentence, known);
  if (typed.paths.length > 0 && !/\$[*~1]/.test(template)) {
    throw new DotError("usage", `${sentence.verb} takes no "${typed.paths[0]}"`, "leave it out");
  }

  const flags = [
    ...slots.filter((slot) => slot.startsWith("-")),
    ...typed.flags,
    ...[...sentence.flags, ...(repo ? [`--repo=${repo.name}`] : [])].filter(has),
    ...profileFlags(context, has("--profile")),
  ];
  const args: string[] = [];
  for (const slot of slots.filter((it) => it.startsWith("$"))) {
    const words = await fill(slot, typed.paths, context);
    if (words === undefined) return [];
    args.push(...words);
  }

  const changes = has("--dry-run") && id !== "profile";
  const call = (given: readonly string[], words: readonly string[]): Call => {
    const separator = words.some((word) => word.startsWith("-")) ? ["--"] : [];
    return { id, argv: [...given, ...separator, ...words], changes };
  };
  if (!flags.includes(LINK_DIR) || args.length === 0) return [call(flags, args)];
  // dotdrop links files and directories with one flag; ours is for directories alone.
  const directories = args.filter((path) => isDirectory(typedPath(path)));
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
  context: Context,
): Promise<string[] | undefined> {
  const { sentence, session, repo } = context;
  switch (slot) {
    case "$*":
      return withKeysResolved(paths, session, sentence.settings.profile);
    case "$~":
      return paths.map((path) => toPath(path, repo?.target ?? "~"));
    case "$1":
      if (paths.length === 1) return paths;
      throw new DotError(
        "usage",
        `${sentence.verb} takes one value`,
        `write ${sentence.verb} <value>`,
      );
    case "$repo":
      return [(repo ?? onlyRepo(context)).name];
    default:
      return partsOf(slot.slice(1), session, repo);
  }
}

/** Only our command can tell which of the flags that the tool lacks take the next word. */
function sortWords({ words }: Sentence, known: Known): Record<"flags" | "paths", string[]> {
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

/** dotdrop's users name the profile on every line, also where ours would take the stored one. */
function profileFlags({ sentence, session, repo }: Context, takesProfile: boolean): string[] {
  const { verb, settings } = sentence;
  if (settings.profile === undefined || verb === "profiles") return [];
  if (takesProfile) return [`--profile=${settings.profile}`];
  const own = repo ?? session.repos.find(({ layout }) => layout === sentence.dialect.layout);
  const stored = own?.profile ?? session.host.profile;
  if (settings.profile === stored) return [];
  throw new DotError(
    "usage",
    `${verb} works on this host's profile, which is ${stored}, not ${settings.profile}`,
    `run \`dot profile ${shellWord(settings.profile)}\` first`,
  );
}

function onlyRepo({ session, sentence }: Context): Repo {
  const [repo, second] = session.repos;
  if (repo && !second) return repo;
  throw new DotError(
    "usage",
    `${sentence.verb} needs one repo, and there ${repo ? "are several" : "is none"}`,
    "`dot repo --help` shows how to name one",
  );
}
