import { Args } from "@oclif/core";
import { BaseCommand, type ExitCode } from "../../src/cli/base-command.js";
import { dryRun } from "../../src/cli/flags.js";
import { resultOutput } from "../../src/views/result.js";
import { renameHost } from "../../src/workflows/hosts/rename.js";

export default class HostsRenameCommand extends BaseCommand {
  static override readonly group = "inventory";
  static override summary = "Rename this host, or label another.";
  static override description =
    "This host's new name reaches the others with the next sync, and its profile stays. Another host's is kept here only.";
  static override examples = ["dot hosts rename laptop", "dot hosts rename ip-10-0-0-7 server"];
  static override args = {
    name: Args.string({ description: "This host's new name, or another host.", required: true }),
    label: Args.string({ description: "That other host's new name." }),
  };
  static override flags = { "dry-run": dryRun };

  async run(): Promise<ExitCode> {
    const {
      args: { name, label },
    } = await this.parse(HostsRenameCommand);
    const context = await this.open();
    const result = await renameHost(context, label === undefined ? undefined : name, label ?? name);
    return this.show(resultOutput(result, context.dryRun, "That is its name already."));
  }
}
