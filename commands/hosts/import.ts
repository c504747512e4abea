import { Args } from "@oclif/core";
import { BaseCommand, type ExitCode } from "../../src/cli/base-command.js";
import { dryRun } from "../../src/cli/flags.js";
import { resultOutput } from "../../src/views/result.js";
import { importHosts } from "../../src/workflows/hosts/import.js";

export default class HostsImportCommand extends BaseCommand {
  static override readonly group = "inventory";
  static override summary = "Take in the states that other hosts exported.";
  static override description =
    "Only the ledger is written. An older state never replaces a newer one.";
  static override examples = [
    "ssh server dot hosts export | dot hosts import -",
    "dot hosts import ~/Dropbox/hosts/*.json",
  ];
  static override args = {
    files: Args.string({
      description: "Exported files, or - for standard input.",
      required: true,
      multiple: true,
      ignoreStdin: true,
    }),
  };
  static override flags = { "dry-run": dryRun };

  async run(): Promise<ExitCode> {
    const { args } = await this.parse(HostsImportCommand);
    const context = await this.open();
    return this.show(resultOutput(await importHosts(context, args.files), context.dryRun));
  }
}
