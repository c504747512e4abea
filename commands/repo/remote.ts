import { Args } from "@oclif/core";
import { BaseCommand, type ExitCode } from "../../src/cli/base-command.js";
import { dryRun, repo } from "../../src/cli/flags.js";
import { remoteOutput } from "../../src/views/repos.js";
import { repoRemote } from "../../src/workflows/repo/remote.js";

export default class RepoRemoteCommand extends BaseCommand {
  static override readonly group = "upkeep";
  static override summary = "Show, set or change the remote that a repo syncs with.";
  static override description = "The remote may be empty. Nothing is sent until `dot sync`.";
  static override examples = [
    "dot repo remote git@example.org:me/dotfiles.git",
    "dot repo remote --repo work /mnt/backup/work.git",
  ];
  static override args = {
    url: Args.string({ description: "A git URL, or the path of a bare repo." }),
  };
  static override flags = { repo, "dry-run": dryRun };

  async run(): Promise<ExitCode> {
    const { args, flags } = await this.parse(RepoRemoteCommand);
    const context = await this.open();
    return this.show(remoteOutput(repoRemote(context, flags.repo, args.url), context.dryRun));
  }
}
