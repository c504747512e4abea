import { Args } from "@oclif/core";
import { BaseCommand, type ExitCode } from "../../src/cli/base-command.js";
import { dryRun } from "../../src/cli/flags.js";
import { resultOutput } from "../../src/views/result.js";
import { forgetHost } from "../../src/workflows/hosts/forget.js";

export default class HostsForgetCommand extends BaseCommand {
  static override readonly group = "inventory";
  static override summary = "Drop a retired machine.";
  static override description =
    "The next sync deletes its state from the remotes. It comes back if it ever syncs again.";
  static override examples = ["dot hosts forget old-laptop"];
  static override args = { host: Args.string({ description: "Its name or id.", required: true }) };
  static override flags = { "dry-run": dryRun };

  async run(): Promise<ExitCode> {
    const { args } = await this.parse(HostsForgetCommand);
    const context = await this.open();
    return this.show(resultOutput(forgetHost(context, args.host), context.dryRun));
  }
}
