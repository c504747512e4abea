import { Args, Flags } from "@oclif/core";
import { BaseCommand, type ExitCode } from "../src/cli/base-command.js";
import { dryRun, repo } from "../src/cli/flags.js";
import { resultOutput } from "../src/views/result.js";
import { untrack } from "../src/workflows/untrack.js";

export default class UntrackCommand extends BaseCommand {
  static override readonly group = "upkeep";
  static override readonly keys = "unlock";
  static override summary = "Stop managing files. They stay in place, with their history.";
  static override description =
    "Other hosts keep their files too, unless --delete is given: then the files become leftovers there.";
  static override examples = ["dot untrack ~/.vimrc", "dot untrack --delete ~/.config/old"];
  static override args = {
    paths: Args.string({
      description: "Managed files or directories.",
      multiple: true,
      required: true,
    }),
  };
  static override flags = {
    delete: Flags.boolean({ summary: "Delete the files here too." }),
    repo,
    "dry-run": dryRun,
  };

  async run(): Promise<ExitCode> {
    const { args, flags } = await this.parse(UntrackCommand);
    const context = await this.open();
    return this.show(
      resultOutput(await untrack(context, { ...flags, paths: args.paths }), context.dryRun),
    );
  }
}
