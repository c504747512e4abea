import {
  isNameKind,
  type NameKind,
  namesOf,
  pathsStartingAs,
} from "../workflows/inspect/candidates.js";
import type { Session } from "../workflows/session/session.js";
import { type Described, readManifest } from "./manifest.js";
import { shellWords } from "./shell-words.js";

type Candidate = readonly [value: string, description?: string | undefined];

export interface Answer {
  /** `paths` are quoted as file names, and `files` leaves the work to the shell. */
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
  FILE: "files",
  DIR: "files",
  path: "files",
  files: "files",
  url: "files",
  directory: "files",
  "track: paths": "files",
  "history: file": "recorded",
  "show: file": "recorded",
  "restore: paths": "recorded",
  "mv: old": "managed",
  "mv: new": "files",
  "gc: forget": "recorded",
  "hosts rename: name": "hosts",
  "profile: name": "profiles",
  "repo move: name": "repos",
  "repo remove: name": "repos",
  "repo trust: name": "repos",
};

/** What may stand at the cursor: fixed words, and whatever a source has to offer. */
interface Slot {
  readonly fixed: readonly Candidate[];
  readonly source?: Source | undefined;
}

const HELP: Candidate = ["--help", "Show help."];

export async function complete(line: string, open: () => Promise<Session>): Promise<Answer> {
  const before = shellWords(line).slice(1);
  const word = before.pop() ?? "";
  // `--flag=value` completes as `--flag value` does.
  const [attached = "", flag] = (!before.includes("--") && /^(--[\w-]+)=/.exec(word)) || [];
  const typed = word.slice(attached.length);
  const { fixed, source } = slotAfter(flag ? [...before, flag] : before, typed);
  if (source === "files") return { kind: "files", word, candidates: [] };

  const offered = source ? await valuesOf(source, await open(), typed) : [];
  const candidates = [...fixed, ...offered.map((value): Candidate => [value])]
    // The answer is made of lines and tabs, and is shown on a terminal.
    .filter(([value]) => value.startsWith(typed) && !/\p{Cc}/u.test(value))
    .map(([value, description]): Candidate => [attached + value, description]);
  return { kind: source && !isNameKind(source) ? "paths" : "words", word, candidates };
}

/** The kind and the word on the first line, then a line for each candidate. */
export function answerText({ kind, word, candidates }: Answer): string {
  return [[kind, word], ...candidates]
    .map((fields) => fields.filter(Boolean).join("\t"))
    .join("\n");
}

function valuesOf(
  source: Exclude<Source, "files">,
  session: Session,
  typed: string,
): Promise<readonly string[]> {
  return isNameKind(source)
    ? namesOf(session, source)
    : pathsStartingAs(session, typed, { past: source === "recorded" });
}

function slotAfter(words: readonly string[], typed: string): Slot {
  const commands = readManifest().filter(({ hidden }) => !hidden);
  const isHelp = words[0] === "help";
  const below = subcommands(commands, isHelp ? words.slice(1) : words);
  if (words.length === 0 && typed.startsWith("-")) return { fixed: [HELP, ["--version"]] };
  const command = [words.slice(0, 2).join(" "), words[0]]
    .map((name) => commands.find(({ id }) => id === name))
    .find((found) => found !== undefined);
  if (!command) return { fixed: below };
  const slot = slotIn(command, words.slice(command.id.split(" ").length), typed);
  return { ...slot, fixed: [...below, ...slot.fixed] };
}

function subcommands(commands: readonly Described[], words: readonly string[]): Candidate[] {
  const prefix = words.map((word) => `${word} `).join("");
  return commands
    .filter(({ id }) => id.startsWith(prefix) && !id.includes(" ", prefix.length))
    .map(({ id, summary }) => [id.slice(prefix.length), summary]);
}

function slotIn({ id, flags, args }: Described, words: readonly string[], typed: string): Slot {
  const slotOf = (input: {
    name: string;
    options?: readonly string[];
    helpValue?: unknown;
  }): Slot => ({
    fixed: (input.options ?? []).map((option) => [option]),
    source:
      SOURCES[`${id}: ${input.name}`] ?? SOURCES[input.name] ?? SOURCES[String(input.helpValue)],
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
      if (flag?.type === "option" && ++at === words.length) return slotOf(flag);
    }
  }
  if (takesFlags && typed.startsWith("-")) {
    return {
      fixed: [...visible.map(({ name, summary }): Candidate => [`--${name}`, summary]), HELP],
    };
  }
  const arg = Object.values(args).find(({ multiple }, index) => index === position || multiple);
  return arg ? slotOf(arg) : { fixed: [] };
}
