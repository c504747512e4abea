import { Args, Flags } from "@oclif/core";
import { BaseCommand, type ExitCode } from "../../src/cli/base-command.js";
import { manager } from "../../src/cli/package-flags.js";
import { packageHistoryOutput } from "../../src/views/package-history.js";
import { packageHistory } from "../../src/workflows/packages/history.js";

export default class PackagesHistoryCommand extends BaseCommand {
  static override readonly group = "inventory";
  static override summary = "Show which packages came, went or changed version.";
  static override description =
    "Each change has the time of the `dot packages save` that first saw it.";
  static override examples = ["dot packages history", "dot packages history ripgrep"];
  static override args = { name: Args.string({ description: "Only this package." }) };
  static override flags = {
    host: Flags.string({ summary: "Another host's history.", helpValue: "NAME" }),
    manager,
  };

  async run(): Promise<ExitCode> {
    const {
      args: { name },
      flags,
    } = await this.parse(PackagesHistoryCommand);
    const events = packageHistory(await this.open(), {
      name,
      host: flags.host,
      managers: flags.manager,
    });
    return this.show(packageHistoryOutput(events, name));
  }
}
