import { Args } from "@oclif/core";
import { BaseCommand, type ExitCode } from "../../src/cli/base-command.js";
import { allowSecret, dryRun } from "../../src/cli/flags.js";
import { storedOutput } from "../../src/views/vars.js";
import { setVar } from "../../src/workflows/vars.js";

export default class VarsSetCommand extends BaseCommand {
  static override readonly group = "inventory";
  static override summary = "Store a variable for this host.";
  static override description = "It outranks the repos' variables, and never leaves this host.";
  static override examples = ["dot vars set email me@example.org", "dot vars set work true"];
  static override args = {
    name: Args.string({ description: "The variable.", required: true }),
    value: Args.string({ description: "Text, a whole number, true or false.", required: true }),
  };
  static override flags = { "allow-secret": allowSecret, "dry-run": dryRun };

  async run(): Promise<ExitCode> {
    const { args, flags } = await this.parse(VarsSetCommand);
    const context = await this.open({ profile: null });
    const result = await setVar(context, args.name, args.value, flags["allow-secret"]);
    return this.show(storedOutput(result, context.dryRun, `${args.name} is set`));
  }
}
