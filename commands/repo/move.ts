import { Args } from "@oclif/core";
import { BaseCommand, type ExitCode } from "../../src/cli/base-command.js";
import { dryRun, repo } from "../../src/cli/flags.js";
import { resultOutput } from "../../src/views/result.js";
import { moveRepo } from "../../src/workflows/repo/move.js";

export default class RepoMoveCommand extends BaseCommand {
  static override readonly group = "upkeep";
  static override summary = "Move a repo, and repair every link into it.";
  static override description =
    "If the repo has been moved by hand already, name the place where it is now.";
  static override examples = ["dot repo move main ~/src/dotfiles", "dot repo move ~/src/dotfiles"];
  static override args = {
    name: Args.string({
      description: "The repo. With only one, give just the directory.",
      required: true,
    }),
    directory: Args.string({ description: "Its new place." }),
  };
  static override flags = { repo, "dry-run": dryRun };

  async run(): Promise<ExitCode> {
    const { args, flags } = await this.parse(RepoMoveCommand);
    const context = await this.open({ profile: null });
    const [name, directory] =
      args.directory === undefined ? [flags.repo, args.name] : [args.name, args.directory];
    return this.show(resultOutput(await moveRepo(context, name, directory), context.dryRun));
  }
}
