import { Args, Flags } from "@oclif/core";
import { BaseCommand, type ExitCode } from "../src/cli/base-command.js";
import DotHelp from "../src/cli/help.js";
import { loadOclifConfig } from "../src/cli/oclif-config.js";

export default class HelpCommand extends BaseCommand {
  static override readonly group = "daily";
  static override hidden = true;
  static override summary = "Show the list of commands, or the help of one.";
  static override examples = ["dot help", "dot help repo add"];
  static override args = { command: Args.string({ description: "A command.", multiple: true }) };
  static override flags = { all: Flags.boolean({ summary: "Say what each command does." }) };

  async run(): Promise<ExitCode> {
    const { args, flags } = await this.parse(HelpCommand);
    const help = new DotHelp(await loadOclifConfig());
    if (flags.all) help.showCommands(() => true);
    else await help.showFor(args.command ?? []);
    return 0;
  }
}
