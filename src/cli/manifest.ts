import commands from "dot:commands";
import { readFileSync } from "node:fs";
import type { Command, Interfaces } from "@oclif/core";
import { packageFile } from "../disk/package.js";
import type { Definition } from "./command.js";

/** A command as oclif caches it: all that help and completions need, without its code. */
export type Described = Pick<Definition, "group" | "summary" | "description" | "examples"> & {
  readonly id: string;
  readonly hidden: boolean;
  readonly args: Record<string, Command.Arg.Cached>;
  readonly flags: Record<string, Command.Flag.Cached>;
};

/** Loads every command. The build runs this once, and keeps the answer in `dist/`. */
export async function describeCommands(): Promise<Described[]> {
  const described: Described[] = [];
  for (const [id, load] of Object.entries(commands)) {
    const { run: _, args = {}, flags = {}, hidden = false, ...text } = (await load()).default;
    described.push({ id, hidden, ...text, args: named(args), flags: named(flags) });
  }
  return described;
}

export function readManifest(): Described[] {
  return JSON.parse(readFileSync(packageFile("dist", "commands.json"), "utf8"));
}

function named<T>(inputs: object): Record<string, T> {
  const entries = Object.entries(inputs as Record<string, Interfaces.Flag<unknown>>);
  return Object.fromEntries(entries.map(([name, input]) => [name, { ...input, name } as T]));
}
