import { parseArgs } from "node:util";
import { DotError } from "../../model/errors.js";
import { DIALECTS, type Dialect, type Meaning, type Setting } from "./dialects.js";
import { lookUp, spellings } from "./spellings.js";

/** Another tool's command line, taken apart. */
export interface ForeignCommand {
  readonly dialect: Dialect;
  readonly verb: string;
  readonly commands: readonly string[];
  /** The paths, and any flags that the other tool lacks and dot may have, in the order typed. */
  readonly words: Word[];
  /** The flags of dot's that the line stands for. Only the commands that have them get them. */
  readonly flags: string[];
  readonly settings: Partial<Record<Setting, string>>;
}

interface Word {
  readonly text: string;
  readonly isFlag: boolean;
  readonly value?: string | undefined;
}

/** Parses the line with the first dialect that has one of its words as a verb. */
export function parseForeignCommand(argv: readonly string[]): ForeignCommand | undefined {
  // An old long flag has one dash, and could be mistaken for a group of another tool's short flags.
  const dated = DIALECTS.filter(({ modernise, verbs }) =>
    argv.some((word) => modernise && modernise(word) !== word && lookUp(verbs, modernise(word))),
  );
  for (const dialect of [...dated, ...DIALECTS]) {
    const words = split(dialect.modernise ? argv.map(dialect.modernise) : argv, dialect);
    const verb = verbIn(words, dialect);
    if (verb) return toForeignCommand(dialect, verb, words);
  }
  return undefined;
}

function split(argv: readonly string[], { flags }: Dialect): Word[] {
  const valued = Object.keys(flags).filter((key) => key.endsWith("="));
  const options = Object.fromEntries(
    valued.flatMap(spellings).map((flag) => [flag.replace(/^-+/, ""), { type: "string" as const }]),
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

function toForeignCommand(dialect: Dialect, verb: Word, words: readonly Word[]): ForeignCommand {
  const commands = lookUp(dialect.verbs, verb.text) ?? [];
  if ("instead" in commands) throw refusal(dialect, verb, commands.instead);
  const foreign: ForeignCommand = {
    dialect,
    verb: verb.text,
    commands,
    words: [],
    flags: [],
    settings: {},
  };
  if (verb.value !== undefined) foreign.words.push(plain(verb.value));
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
    if (meaning) take(foreign, word, meaning, rest);
    else foreign.words.push(word);
  }
  return foreign;
}

function take(foreign: ForeignCommand, word: Word, meaning: Meaning, rest: Word[]): void {
  if ("instead" in meaning) throw refusal(foreign.dialect, word, meaning.instead);
  if ("means" in meaning) {
    foreign.flags.push(...meaning.means);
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
    foreign.flags.push(...(meaning.values[value] ?? []));
  } else if (!word.value) {
    throw new DotError("usage", `${word.text} needs a value`, `write ${word.text} <value>`);
  } else if (meaning.sets === "paths") {
    const paths = word.text === "--files" ? word.value.split(",") : [word.value];
    foreign.words.push(...paths.map(plain));
  } else {
    foreign.settings[meaning.sets] = word.value;
  }
}

function plain(text: string): Word {
  return { text, isFlag: false };
}

function refusal({ tool }: Dialect, { text }: Word, instead: string): DotError {
  return new DotError("usage", `dot does not do what ${tool}'s ${text} does`, instead);
}
