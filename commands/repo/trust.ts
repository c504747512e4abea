import { Args, Flags } from "@oclif/core";
import { BaseCommand, type ExitCode } from "../../src/cli/base-command.js";
import { dryRun } from "../../src/cli/flags.js";
import { trustOutput } from "../../src/views/trust.js";
import { trustRepo } from "../../src/workflows/repo/trust.js";

export default class RepoTrustCommand extends BaseCommand {
  static override readonly group = "upkeep";
  static override summary = "Let a repo run its commands and write outside its target.";
  static override description =
    "With --dry-run it lists what is held back now, and runs none of it.";
  static override examples = [
    "dot repo trust work --dry-run",
    "dot repo trust work",
    "dot repo trust work --revoke",
  ];
  static override args = {
    name: Args.string({ description: "The repo; needed where there are several." }),
  };
  static override flags = {
    revoke: Flags.boolean({ summary: "Stop trusting it." }),
    "dry-run": dryRun,
  };

  async run(): Promise<ExitCode> {
    const { args, flags } = await this.parse(RepoTrustCommand);
    const context = await this.open({ profile: null });
    const result = await trustRepo(context, args.name, !flags.revoke);
    return this.show(trustOutput(result, context.dryRun));
  }
}
