import { Args } from "@oclif/core";
import { BaseCommand, type ExitCode } from "../../src/cli/base-command.js";
import { dryRun } from "../../src/cli/flags.js";
import { storedOutput } from "../../src/views/vars.js";
import { unsetVar } from "../../src/workflows/vars.js";

export default class VarsUnsetCommand extends BaseCommand {
  static override readonly group = "inventory";
  static override summary = "Forget a variable of this host, so that the repo's holds again.";
  static override examples = ["dot vars unset email"];
  static override args = { name: Args.string({ description: "The variable.", required: true }) };
  static override flags = { "dry-run": dryRun };

  async run(): Promise<ExitCode> {
    const { args } = await this.parse(VarsUnsetCommand);
    const context = await this.open({ profile: null });
    const result = await unsetVar(context, args.name);
    return this.show(storedOutput(result, context.dryRun, `${args.name} is no longer set`));
  }
}
