import { parseArgs } from "node:util";
import { DotError } from "../model/errors.js";
import { DIALECTS, type Dialect, type Meaning, type Setting } from "./words-table.js";

/** Another tool's command line, taken apart. */
export interface Sentence {
  readonly dialect: Dialect;
  readonly verb: string;
  readonly commands: readonly string[];
  /** The paths, and the flags that the tool does not have, which may be ours; in their order. */
  readonly words: Word[];
  /** Our flags, for the commands that have them. */
  readonly flags: string[];
  readonly settings: Partial<Record<Setting, string>>;
}

export interface Word {
  readonly text: string;
  readonly isFlag: boolean;
  readonly value?: string | undefined;
}

/** The line in the first dialect that has a verb in it. */
export function understand(argv: readonly string[]): Sentence | undefined {
  // An old long flag has one dash, and would pass for a cluster of another tool's short flags.
  const dated = DIALECTS.filter(({ modernise, verbs }) =>
    argv.some((word) => modernise && modernise(word) !== word && lookUp(verbs, modernise(word))),
  );
  for (const dialect of [...dated, ...DIALECTS]) {
    const words = split(dialect.modernise ? argv.map(dialect.modernise) : argv, dialect);
    const verb = verbIn(words, dialect);
    if (verb) return sentenceOf(dialect, verb, words);
  }
  return undefined;
}

function split(argv: readonly string[], { flags }: Dialect): Word[] {
  const valued = Object.keys(flags).filter((key) => key.endsWith("="));
  const options = Object.fromEntries(
    valued
      .flatMap(spellingsOf)
      .map((flag) => [flag.replace(/^-+/, ""), { type: "string" as const }]),
  );
  const { tokens } = parseArgs({ args: [...argv], options, strict: false, tokens: true });
  return tokens.flatMap((token): Word[] => {
    if (token.kind === "positional") return [plain(token.value)];
    return token.kind === "option"
      ? [{ text: token.rawName, isFlag: true, value: token.value }]
      : [];
  });
}

/** A verb that is a flag may stand anywhere; any other comes first, after the tool's flags. */
function verbIn(words: readonly Word[], { verbs, flags }: Dialect): Word | undefined {
  const first = words.find(({ text, isFlag }) => !isFlag || !lookUp(flags, text));
  if (first && !first.isFlag) return lookUp(verbs, first.text) && first;
  return words.find(({ text, isFlag }) => isFlag && lookUp(verbs, text));
}

function sentenceOf(dialect: Dialect, verb: Word, words: readonly Word[]): Sentence {
  const commands = lookUp(dialect.verbs, verb.text) ?? [];
  if ("instead" in commands) throw refusal(dialect, verb, commands.instead);
  const sentence: Sentence = {
    dialect,
    verb: verb.text,
    commands,
    words: [],
    flags: [],
    settings: {},
  };
  if (verb.value !== undefined) sentence.words.push(plain(verb.value));
  const rest = words.filter((word) => word !== verb);
  for (let word = rest.shift(); word; word = rest.shift()) {
    if (word.isFlag && lookUp(dialect.verbs, word.text)) {
      throw new DotError(
        "usage",
        `${verb.text} and ${word.text} are two commands`,
        "run one at a time",
      );
    }
    const meaning = word.isFlag ? lookUp(dialect.flags, word.text) : undefined;
    if (meaning) take(sentence, word, meaning, rest);
    else sentence.words.push(word);
  }
  return sentence;
}

function take(sentence: Sentence, word: Word, meaning: Meaning, rest: Word[]): void {
  if ("instead" in meaning) throw refusal(sentence.dialect, word, meaning.instead);
  if ("means" in meaning) {
    sentence.flags.push(...meaning.means);
  } else if ("values" in meaning) {
    const known = Object.keys(meaning.values).filter(Boolean);
    const follows = word.value === undefined && known.includes(rest[0]?.text ?? "");
    const value = word.value ?? (follows ? rest.shift()?.text : undefined) ?? "";
    if (value !== "" && !known.includes(value)) {
      throw new DotError(
        "usage",
        `${word.text} cannot be "${value}"`,
        `use one of: ${known.join(", ")}`,
      );
    }
    sentence.flags.push(...(meaning.values[value] ?? []));
  } else if (!word.value) {
    throw new DotError("usage", `${word.text} needs a value`, `write ${word.text} <value>`);
  } else if (meaning.sets === "paths") {
    const paths = word.text === "--files" ? word.value.split(",") : [word.value];
    sentence.words.push(...paths.map(plain));
  } else {
    sentence.settings[meaning.sets] = word.value;
  }
}

function plain(text: string): Word {
  return { text, isFlag: false };
}

function refusal({ tool }: Dialect, { text }: Word, instead: string): DotError {
  return new DotError("usage", `dot does not do what ${tool}'s ${text} does`, instead);
}

function lookUp<T>(table: Readonly<Record<string, T>>, word: string): T | undefined {
  return Object.entries(table).find(([key]) => spellingsOf(key).includes(word))?.[1];
}

function spellingsOf(key: string): string[] {
  return key.replace(/=$/, "").split(" ");
}
