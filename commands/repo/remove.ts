import { Args } from "@oclif/core";
import { BaseCommand, type ExitCode } from "../../src/cli/base-command.js";
import { dryRun } from "../../src/cli/flags.js";
import { env } from "../../src/system/process-context.js";
import { removedOutput } from "../../src/views/repos.js";
import { removeRepo } from "../../src/workflows/repo/remove.js";

export default class RepoRemoveCommand extends BaseCommand {
  static override readonly group = "upkeep";
  static override summary =
    "Stop using a repo. Its links become real files, and nothing is deleted.";
  static override examples = ["dot repo remove work"];
  static override args = {
    name: Args.string({ description: "The repo; needed only if there are several." }),
  };
  static override flags = { "dry-run": dryRun };

  async run(): Promise<ExitCode> {
    const { args } = await this.parse(RepoRemoveCommand);
    const context = await this.open({ profile: null });
    return this.show(
      removedOutput(
        await removeRepo(context, args.name ?? (env().DOT_REPO || undefined)),
        context.dryRun,
      ),
    );
  }
}
