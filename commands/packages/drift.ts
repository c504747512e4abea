import { Flags } from "@oclif/core";
import { BaseCommand, type ExitCode } from "../../src/cli/base-command.js";
import { repo } from "../../src/cli/flags.js";
import { from, manager, timeout } from "../../src/cli/package-flags.js";
import { packageDriftOutput } from "../../src/views/package-drift.js";
import { packageDrift } from "../../src/workflows/packages/drift.js";

export default class PackagesDriftCommand extends BaseCommand {
  static override readonly group = "inventory";
  static override summary = "Show which packages are missing or extra here.";
  static override description =
    "Versions are not compared. Exits 1 if anything drifted, or a manager failed.";
  static override examples = ["dot packages drift", "dot packages drift --host desktop"];
  static override flags = {
    host: Flags.string({
      summary: "Compare with what this host last saved.",
      helpValue: "NAME",
      exclusive: ["from"],
    }),
    from,
    manager,
    timeout,
    repo,
  };

  async run(): Promise<ExitCode> {
    const { flags } = await this.parse(PackagesDriftCommand);
    const options = { ...flags, managers: flags.manager };
    return this.show(packageDriftOutput(await packageDrift(await this.open(), options)));
  }
}
