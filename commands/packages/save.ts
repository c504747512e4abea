import { Flags } from "@oclif/core";
import { BaseCommand, type ExitCode } from "../../src/cli/base-command.js";
import { dryRun, repo } from "../../src/cli/flags.js";
import { manager, timeout } from "../../src/cli/package-flags.js";
import { savedOutput } from "../../src/views/packages.js";
import { savePackages } from "../../src/workflows/packages/save.js";

export default class PackagesSaveCommand extends BaseCommand {
  static override readonly group = "inventory";
  static override summary = "Write the installed packages to lists in the repo.";
  static override description =
    "It also records a snapshot, for `dot packages history`. A manager that fails or hangs keeps its list. So does a listed package that this machine never had.";
  static override examples = ["dot packages save", "dot packages save --manager npm --prune"];
  static override flags = {
    prune: Flags.boolean({ summary: "Make the lists hold exactly what is installed here." }),
    manager,
    timeout,
    repo,
    "dry-run": dryRun,
  };

  async run(): Promise<ExitCode> {
    const { flags } = await this.parse(PackagesSaveCommand);
    const context = await this.open();
    const saved = await savePackages(context, { ...flags, managers: flags.manager });
    return this.show(savedOutput(saved, context.dryRun));
  }
}
