import { Flags } from "@oclif/core";
import { BaseCommand, type ExitCode } from "../src/cli/base-command.js";
import { dryRun, paths, repo } from "../src/cli/flags.js";
import { resultOutput } from "../src/views/result.js";
import { clean } from "../src/workflows/clean.js";

export default class CleanCommand extends BaseCommand {
  static override readonly group = "upkeep";
  static override summary = "Delete leftovers: files that no repo wants any more.";
  static override description = "Whatever it deletes is kept for `dot undo`.";
  static override examples = [
    "dot clean",
    "dot clean --orphans ~/.config/nvim --dry-run",
    "dot clean --keep ~/.oldrc",
  ];
  static override args = { paths };
  static override flags = {
    force: Flags.boolean({ char: "f", summary: "Delete edited leftovers too." }),
    orphans: Flags.boolean({ summary: "Delete orphans too." }),
    keep: Flags.boolean({
      summary: "Only forget the leftovers; the files stay.",
      exclusive: ["force", "orphans"],
    }),
    repo,
    "dry-run": dryRun,
  };

  async run(): Promise<ExitCode> {
    const { args, flags } = await this.parse(CleanCommand);
    const context = await this.open();
    const result = await clean(context, { ...flags, paths: args.paths });
    return this.show(resultOutput(result, context.dryRun, "Nothing to clean."));
  }
}
