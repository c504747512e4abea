import { Args } from "@oclif/core";
import { BaseCommand, type ExitCode } from "../src/cli/base-command.js";
import { dryRun } from "../src/cli/flags.js";
import { resultOutput } from "../src/views/result.js";
import { move } from "../src/workflows/mv/mv.js";

export default class MvCommand extends BaseCommand {
  static override readonly group = "upkeep";
  static override readonly keys = "unlock";
  static override summary = "Rename a file or directory, with its source and its history.";
  static override examples = ["dot mv ~/.gitconfig ~/.config/git/config"];
  static override args = {
    old: Args.string({ description: "A managed file or directory.", required: true }),
    new: Args.string({ description: "Its new path.", required: true }),
  };
  static override flags = { "dry-run": dryRun };

  async run(): Promise<ExitCode> {
    const { args } = await this.parse(MvCommand);
    const context = await this.open();
    return this.show(resultOutput(await move(context, args.old, args.new), context.dryRun));
  }
}
