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
  try {
    return await parse([...argv], { flags, args });
  } catch (error) {
    if (error instanceof DotError || !(error instanceof Error)) throw error;
    const unknown = /^Nonexistent flags?: (--[\w-]+)/.exec(error.message)?.[1];
    const near =
      unknown &&
      suggest(
        unknown,
        Object.keys(flags).map((name) => `--${name}`),
      );
    const hint = near ? `did you mean ${near}?` : `\`dot ${id} --help\` shows what it takes`;
    throw new DotError("usage", plainly(error.message), hint);
  }
}

function plainly(message: string): string {
  const line = message
    .replace(/\nSee more help.*/s, "")
    .replace(/^The following errors? occurred:/, "")
    .replace(/^Nonexistent/, "Unknown")
    // biome-ignore lint/suspicious/noControlCharactersInRegex: oclif colours some messages
    .replace(/\x1b\[\d+m/g, "")
    .replace(/\s+/g, " ")
    .trim();
  return line.charAt(0).toLowerCase() + line.slice(1);
}
