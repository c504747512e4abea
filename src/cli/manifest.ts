import commands from "dot:commands";
import { readFileSync } from "node:fs";
import type { Command, Interfaces } from "@oclif/core";
import { packageFile } from "../disk/package.js";
import type { Definition } from "./command.js";

/** A command as oclif caches it: all that help and completions need, without its code. */
export type Described = Pick<Definition, "group" | "summary" | "description" | "examples"> & {
  readonly id: string;
  readonly hidden: boolean;
  /** Its help page, as oclif renders it. */
  readonly help: string;
  readonly args: Record<string, Command.Arg.Cached>;
  readonly flags: Record<string, Command.Flag.Cached>;
};

/** Loads every command. The build runs this once, and keeps the answer in `dist/`. */
export async function describeCommands(): Promise<Described[]> {
  const { CommandHelp, Config } = await import("@oclif/core");
  const config = await Config.load({ root: packageFile(), userPlugins: false, devPlugins: false });
  const described: Described[] = [];
  for (const [id, load] of Object.entries(commands)) {
    const { run: _, args = {}, flags = {}, hidden = false, ...text } = (await load()).default;
    const command = {
      id,
      hidden,
      ...text,
      args: named<Command.Arg.Cached>(args),
      flags: named<Command.Flag.Cached>(flags),
    };
    // The page opens with the summary, so its description need not repeat it.
    const page = { ...command, summary: undefined } as unknown as Command.Loadable;
    const help = new CommandHelp(page, config, { maxWidth: 80, stripAnsi: true }).generate();
    described.push({ ...command, help });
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
