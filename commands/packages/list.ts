import { Flags } from "@oclif/core";
import { BaseCommand, type ExitCode } from "../../src/cli/base-command.js";
import { manager, timeout } from "../../src/cli/package-flags.js";
import { inventoryOutput } from "../../src/views/packages.js";
import { installedPackages, savedPackages } from "../../src/workflows/packages/list.js";

export default class PackagesListCommand extends BaseCommand {
  static override readonly group = "inventory";
  static override summary = "List the installed packages.";
  static override description =
    "It asks every package manager on this machine for what was installed on purpose, and records nothing.";
  static override examples = [
    "dot packages list --manager brew,npm",
    "dot packages list --host desktop",
  ];
  static override flags = {
    host: Flags.string({ summary: "List what this host last saved instead.", helpValue: "NAME" }),
    manager,
    timeout,
  };

  async run(): Promise<ExitCode> {
    const { flags } = await this.parse(PackagesListCommand);
    const query = { managers: flags.manager, timeout: flags.timeout };
    return this.show(
      inventoryOutput(
        flags.host === undefined
          ? await installedPackages(query)
          : savedPackages(await this.open(), flags.host, query),
      ),
    );
  }
}
