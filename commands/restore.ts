import { Args, Flags } from "@oclif/core";
import { BaseCommand, type ExitCode } from "../src/cli/base-command.js";
import { dryRun } from "../src/cli/flags.js";
import { resultOutput } from "../src/views/result.js";
import { restore } from "../src/workflows/restore.js";

export default class RestoreCommand extends BaseCommand {
  static override readonly group = "past";
  static override readonly keys = "unlock";
  static override summary = "Put an earlier version of a file back.";
  static override description =
    "Without --at, a deleted file gets its last content and any other the version before; of a directory, only the deleted files come back. It counts as a local edit: `dot save` keeps it.";
  static override examples = [
    "dot restore ~/.vimrc",
    "dot restore ~/.vimrc --at 2",
    "dot restore ~/.config/nvim --at 2031-04-05",
  ];
  static override args = {
    paths: Args.string({ description: "Files or directories.", required: true, multiple: true }),
  };
  static override flags = {
    at: Flags.string({ summary: "A version, date, age or git revision.", helpValue: "WHEN" }),
    "dry-run": dryRun,
  };

  async run(): Promise<ExitCode> {
    const { args, flags } = await this.parse(RestoreCommand);
    const context = await this.open();
    const result = await restore(context, args.paths, flags.at);
    return this.show(resultOutput(result, context.dryRun, "Nothing to restore."));
  }
}
