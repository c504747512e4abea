import type { Command, Interfaces } from "@oclif/core";
import type { Context } from "../engine/context.js";
import {
  candidateNames,
  isNameKind,
  type NameKind,
  pathsStartingAs,
} from "../workflows/completions.js";
import { parseChezmoiLine } from "./chezmoi/words.js";
import { inOwnWords } from "./compat/own-words.js";
import { findCommand, loadOclifConfig, subcommands, typedName } from "./oclif-config.js";
import { shellWords } from "./shell-words.js";

type Candidate = readonly [value: string, description?: string | undefined];

export interface Completions {
  /** The shell quotes `paths` as file names. For `files`, it uses its own file completion. */
  readonly kind: "words" | "paths" | "files";
  /** The word being completed, without its quotes. Each candidate starts with it. */
  readonly word: string;
  readonly candidates: readonly Candidate[];
}

type Source = NameKind | "managed" | "recorded" | "files";

/** What a flag or an argument takes: by command and name, else by name, else by `helpValue`. */
const SOURCES: Readonly<Record<string, Source>> = {
  paths: "managed",
  file: "managed",
  host: "hosts",
  profile: "profiles",
  for: "profiles",
  repo: "repos",
  app: "apps",
  steps: "steps",
  var: "answers",
  "vars set: name": "questions",
  "vars unset: name": "variables",
  FILE: "files",
  DIR: "files",
  path: "files",
  files: "files",
  url: "files",
  directory: "files",
  "track: paths": "files",
  "chezmoi add: paths": "files",
  templates: "files",
  "ignore: paths": "files",
  "history: file": "recorded",
  "blame: file": "recorded",
  "show: file": "recorded",
  "restore: paths": "recorded",
  "key add: keys": "files",
  "key remove: key": "recipients",
  "mv: old": "managed",
  "mv: new": "files",
  "gc: forget": "recorded",
  "hosts rename: name": "hosts",
  "profile: name": "profiles",
  "repo move: name": "repos",
  "repo remove: name": "repos",
  "repo trust: name": "repos",
};

/** What may be typed at the cursor: fixed words, and the names from a source. */
interface Slot {
  readonly fixed: readonly Candidate[];
  readonly source?: Source | undefined;
}

/** The flags whose value is optional, so that a path may follow them. */
const MAY_STAND_ALONE = new Set(["color", "tool"]);

const HELP: Candidate = ["--help", "Show help."];

export async function complete(line: string, open: () => Promise<Context>): Promise<Completions> {
  const typedWords = shellWords(line).slice(1);
  const word = typedWords.pop() ?? "";
  const before = (await asChezmoiCommand(typedWords, open)) ?? inOwnWords(typedWords);
  // `--flag=value` completes as `--flag value` does.
  const [attached = "", flag] = (!before.includes("--") && /^(--[\w-]+)=/.exec(word)) || [];
  const typed = word.slice(attached.length);
  const { fixed, source } = slotAfter(
    await loadOclifConfig(),
    flag ? [...before, flag] : before,
    typed,
  );
  if (source === "files") return { kind: "files", word, candidates: [] };

  const offered = source ? await listValues(source, await open(), typed) : [];
  const candidates = [...fixed, ...offered.map((value): Candidate => [value])]
    // A control character would break the answer's lines and tabs, or affect the terminal.
    .filter(([value]) => value.startsWith(typed) && !/\p{Cc}/u.test(value))
    .map(([value, description]): Candidate => [attached + value, description]);
  return { kind: source && !isNameKind(source) ? "paths" : "words", word, candidates };
}

/** The line as one of chezmoi's commands, where all repos are chezmoi's. */
async function asChezmoiCommand(
  words: readonly string[],
  open: () => Promise<Context>,
): Promise<string[] | undefined> {
  const line = parseChezmoiLine(words);
  if (!line || line.verb === "status") return undefined;
  const { repos } = await open();
  const isMeant = repos.length > 0 && repos.every(({ layout }) => layout === "chezmoi");
  return isMeant ? ["chezmoi", line.verb, ...line.rest] : undefined;
}

/** The kind and the word on the first line, then a line for each candidate. */
export function completionsText({ kind, word, candidates }: Completions): string {
  return [[kind, word], ...candidates]
    .map((fields) => fields.filter(Boolean).join("\t"))
    .join("\n");
}

function listValues(
  source: Exclude<Source, "files">,
  context: Context,
  typed: string,
): Promise<readonly string[]> {
  return isNameKind(source)
    ? candidateNames(context, source)
    : pathsStartingAs(context, typed, { past: source === "recorded" });
}

function slotAfter(config: Interfaces.Config, words: readonly string[], typed: string): Slot {
  if (words.length === 0 && typed.startsWith("-")) return { fixed: [HELP, ["--version"]] };
  const below = [...subcommands(config, words[0] === "help" ? words.slice(1) : words)].map(
    ([word, { summary }]): Candidate => [word, summary],
  );
  const command = findCommand(config, words);
  if (!command || command.hidden) return { fixed: below };
  const slot = slotIn(command, words.slice(command.id.split(":").length), typed);
  return { ...slot, fixed: [...below, ...slot.fixed] };
}

function slotIn(
  { id, flags, args }: Command.Loadable,
  words: readonly string[],
  typed: string,
): Slot {
  const slotFor = (input: {
    name: string;
    options?: readonly string[];
    helpValue?: unknown;
  }): Slot => ({
    fixed: (input.options ?? []).map((option) => [option]),
    source:
      SOURCES[`${typedName(id)}: ${input.name}`] ??
      SOURCES[input.name] ??
      SOURCES[String(input.helpValue)],
  });
  const visible = Object.values(flags).filter(({ hidden }) => !hidden);
  let position = 0;
  let takesFlags = true;
  for (let at = 0; at < words.length; at++) {
    const word = words[at] ?? "";
    if (!takesFlags || !word.startsWith("-")) position++;
    else if (word === "--") takesFlags = false;
    else {
      const flag = visible.find(({ name, char }) => word === `--${name}` || word === `-${char}`);
      if (flag?.type === "option" && !MAY_STAND_ALONE.has(flag.name) && ++at === words.length)
        return slotFor(flag);
    }
  }
  if (takesFlags && typed.startsWith("-")) {
    return {
      fixed: [...visible.map(({ name, summary }): Candidate => [`--${name}`, summary]), HELP],
    };
  }
  const arg = Object.values(args).find(({ multiple }, index) => index === position || multiple);
  return arg ? slotFor(arg) : { fixed: [] };
}
