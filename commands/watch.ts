import { Flags } from "@oclif/core";
import { BaseCommand, type ExitCode } from "../src/cli/base-command.js";
import { dryRun } from "../src/cli/flags.js";
import { terminal } from "../src/cli/terminal.js";
import { stopSignal } from "../src/system/signals.js";
import { installedServiceOutput, watchJson, watchLine } from "../src/views/watch.js";
import { installWatch } from "../src/workflows/watch/service.js";
import { watch } from "../src/workflows/watch/watch.js";

export default class WatchCommand extends BaseCommand {
  static override readonly group = "upkeep";
  static override summary = "Record each version of a managed file as it is written.";
  static override description =
    "It runs until it is stopped, and changes no file. With --json it prints one object a line.";
  static override examples = ["dot watch", "dot watch --install"];
  static override flags = {
    install: Flags.boolean({
      summary: "Write a systemd user unit, or a launchd agent, that runs it.",
    }),
    "dry-run": { ...dryRun, dependsOn: ["install"] },
  };

  async run(): Promise<ExitCode> {
    const { flags } = await this.parse(WatchCommand);
    if (flags.install) {
      const result = await installWatch(await this.open({ profile: null }));
      return this.show(installedServiceOutput(result, flags["dry-run"]));
    }
    for await (const event of watch(() => this.open({ profile: null }), stopSignal())) {
      terminal.print(this.printsJson ? watchJson(event) : watchLine(event));
    }
    return 0;
  }
}
