import { type Interfaces, Parser } from "@oclif/core";
import { DotError } from "../model/errors.js";
import { suggest } from "../model/suggest.js";
import { env } from "../system/process-context.js";
import { builtinModule } from "../system/runtime.js";
import { loadOclifConfig, subcommands } from "./oclif-config.js";

/** Parsed flags or arguments, by name. */
// biome-ignore lint/suspicious/noExplicitAny: oclif's parser is declared with this bound
export type Values = Record<string, any>;

/** What oclif's parse errors carry besides their message. */
interface ParseError extends Error {
  /** The flags that the command does not have. */
  readonly flags?: readonly string[];
  /** The words that are left over, or the required arguments that are missing. */
  readonly args?: readonly (string | { readonly name: string })[];
}

/** Mistakes that come from git's command of the same name: the command, a part of oclif's message, and the advice. */
const HABITS: readonly (readonly [string, RegExp, string])[] = [
  ["log", /Unexpected argument/, "`dot history <file>` lists the past of a file"],
  ["track", /flag: (?:-p|--patch)\b/, "`dot save --patch` chooses hunks of a managed file"],
  ["apply", /--profile expects/, "name a profile; to choose hunks, write --patch in full"],
];

/** Runs oclif's parser for the command `name`. A mistake becomes a `usage` error with a next step. */
export async function parseArguments<F extends Values, B extends Values, A extends Values>(
  name: string,
  options: Interfaces.Input<F, B, A>,
  argv: readonly string[],
): Promise<Interfaces.ParserOutput<F, B, A>> {
  const flags: Interfaces.FlagInput = { ...options.baseFlags, ...options.flags };
  const input = {
    strict: options.strict,
    // The parser would read the variable from the real process, and not from this run's context.
    flags: mapValues(flags, (flag) =>
      flag.env ? { ...flag, env: undefined, default: env()[flag.env] || undefined } : flag,
    ),
    // The parser would fill a missing argument from stdin, and wait for it.
    args: mapValues<object>(options.args ?? {}, (arg) => ({ ...arg, ignoreStdin: true })),
  };
  refuseLongDashes(argv, Object.keys(flags));
  try {
    return await Parser.parse(withBareValues(argv, flags), input as Interfaces.Input<F, B, A>);
  } catch (error) {
    if (error instanceof DotError || !(error instanceof Error)) throw error;
    const hint =
      (await suggestFix(name, error, Object.keys(flags))) ??
      `\`dot ${name} --help\` shows what it takes`;
    throw new DotError("usage", describe(error), hint, { cause: error });
  }
}

/** The words before `--`. Only these can be flags. */
export function beforeSeparator(argv: readonly string[]): readonly string[] {
  return argv.includes("--") ? argv.slice(0, argv.indexOf("--")) : argv;
}

export function asksForHelp(argv: readonly string[]): boolean {
  return beforeSeparator(argv).some((word) => word === "--help" || word === "-h");
}

/** oclif has no optional values, so a flag that stands alone is given the value that it means. */
function withBareValues(argv: readonly string[], flags: Interfaces.FlagInput): string[] {
  const { length } = beforeSeparator(argv);
  return argv.map((word, at) => {
    if (at >= length || !word.startsWith("--")) return word;
    if (word === "--no-color" && flags.color) return "--color=never";
    const { bare, options } = (flags[word.slice(2)] ?? {}) as { bare?: string; options?: string[] };
    return bare === undefined || options?.includes(argv[at + 1] ?? "") ? word : `${word}=${bare}`;
  });
}

/** Editors and web pages turn `--` into a long dash. `—dry-run` must not be taken for a path. */
function refuseLongDashes(argv: readonly string[], flags: readonly string[]): void {
  for (const word of beforeSeparator(argv)) {
    const [, name = ""] = /^-?[\u2010-\u2015\u2212]+-?([^=]+)/.exec(word) ?? [];
    const flag = name.replace(/[\u2010-\u2015\u2212]/g, "-");
    if (!flags.includes(flag)) continue;
    throw new DotError("usage", `"${word}" starts with a typographic dash`, `write --${flag}`);
  }
}

function describe({ flags, args = [], message }: ParseError): string {
  const [first] = args;
  if (flags) return `unknown ${flags.length > 1 ? "flags" : "flag"}: ${flags.join(", ")}`;
  if (typeof first === "object") return `missing the argument <${first.name}>`;
  // Any other error has only its message. That may start with a heading, and ends in oclif's hint.
  const text = builtinModule("node:util")
    .stripVTControlCharacters(message)
    .replace(/^.* occurred:|See more help.*$/g, "")
    .replace(/\s+/g, " ")
    .trim();
  return text.charAt(0).toLowerCase() + text.slice(1);
}

async function suggestFix(
  name: string,
  error: ParseError,
  flags: readonly string[],
): Promise<string | undefined> {
  const habit = HABITS.find(
    ([command, symptom]) => command === name && symptom.test(error.message),
  );
  if (habit) return habit[2];

  const [unknown] = error.flags ?? [];
  const advice = unknown && (await import("./chezmoi/advice.js")).adviceForFlag(name, unknown);
  if (advice) return advice;

  const mistyped = /^--([\w-]+)/.exec(error.flags?.[0] ?? "")?.[1];
  const flag = mistyped && suggest(mistyped, flags);
  if (flag) return `did you mean --${flag}?`;

  const word = error.args?.[0];
  if (typeof word !== "string") return undefined;
  const command = suggest(word, [...subcommands(await loadOclifConfig(), name.split(" ")).keys()]);
  return command && `did you mean \`dot ${name} ${command}\`?`;
}

function mapValues<T>(record: Readonly<Record<string, T>>, map: (value: T) => object): object {
  return Object.fromEntries(Object.entries(record).map(([key, value]) => [key, map(value)]));
}
