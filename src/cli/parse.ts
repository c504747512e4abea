import commands from "dot:commands";
import type { Interfaces } from "@oclif/core";
import { parse } from "@oclif/core/parser";
import { DotError } from "../model/errors.js";
import { suggest } from "../model/suggest.js";
import type { Definition } from "./command.js";

export interface Parsed {
  readonly flags: Record<string, unknown>;
  readonly args: Record<string, unknown>;
}

/** oclif's parser, with its complaints put as cause and next step. */
export async function parseArguments(
  id: string,
  definition: Definition,
  argv: readonly string[],
): Promise<Parsed> {
  const flags = (definition.flags ?? {}) as Record<string, Interfaces.Flag<unknown>>;
  const declared = (definition.args ?? {}) as Record<string, Interfaces.Arg<unknown>>;
  // Left alone, oclif fills a missing argument from stdin, and waits for it.
  const args = Object.fromEntries(
    Object.entries(declared).map(([name, arg]) => [name, { ...arg, ignoreStdin: true }]),
  );
  refuseLongDashes(argv, Object.keys(flags));
  try {
    return await parse([...argv], { flags, args });
  } catch (error) {
    if (error instanceof DotError || !(error instanceof Error)) throw error;
    throw new DotError(
      "usage",
      plainly(error.message),
      hintFor(id, error.message, Object.keys(flags)),
    );
  }
}

/** Editors and web pages turn `--` into a long dash. `—dry-run` must not pass for a path. */
function refuseLongDashes(argv: readonly string[], flags: readonly string[]): void {
  for (const word of argv.includes("--") ? argv.slice(0, argv.indexOf("--")) : argv) {
    const [, name = ""] = /^-?[\u2010-\u2015\u2212]+-?([^=]+)/.exec(word) ?? [];
    const flag = name.replace(/[\u2010-\u2015\u2212]/g, "-");
    if (!flags.includes(flag)) continue;
    throw new DotError("usage", `"${word}" starts with a typographic dash`, `write --${flag}`);
  }
}

function hintFor(id: string, complaint: string, flags: readonly string[]): string {
  const flag = /^Nonexistent flags?: --([\w-]+)/.exec(complaint)?.[1];
  const nearFlag = flag && suggest(flag, flags);
  if (nearFlag) return `did you mean --${nearFlag}?`;
  const word = /^Unexpected arguments?: ([\w-]+)/.exec(complaint)?.[1];
  const below = Object.keys(commands).filter((other) => other.startsWith(`${id} `));
  const nearCommand =
    word &&
    suggest(
      word,
      below.map((other) => other.slice(id.length + 1)),
    );
  return nearCommand
    ? `did you mean \`dot ${id} ${nearCommand}\`?`
    : `\`dot ${id} --help\` shows what it takes`;
}

function plainly(message: string): string {
  const line = message
    .replace(/\nSee more help.*/s, "")
    .replace(/^The following errors? occurred:/, "")
    .replace(/^Nonexistent/, "Unknown")
    .replace(/^Missing \d+ required args?:\n(\S+).*/s, "Missing the argument <$1>")
    // biome-ignore lint/suspicious/noControlCharactersInRegex: oclif colours some messages
    .replace(/\x1b\[\d+m/g, "")
    .replace(/\s+/g, " ")
    .trim();
  return line.charAt(0).toLowerCase() + line.slice(1);
}
