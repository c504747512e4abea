import { Args, Flags } from "@oclif/core";
import { askDuringApply } from "../src/cli/ask-apply.js";
import { BaseCommand, type ExitCode } from "../src/cli/base-command.js";
import { actions, dryRun, repo } from "../src/cli/flags.js";
import { upgradeOutput } from "../src/views/upgrade.js";
import { upgrade } from "../src/workflows/upgrade.js";

export default class UpgradeCommand extends BaseCommand {
  static override readonly group = "upkeep";
  static override readonly keys = "unlock";
  static override summary = "Download anew, move the pins in dot.lock, and apply.";
  static override description =
    "`dot undo` goes back without the network, and `dot sync` brings the new pins to other hosts. A dry run downloads too, to show what would move, and keeps nothing.";
  static override examples = ["dot upgrade", "dot upgrade ~/.oh-my-zsh --dry-run"];
  static override args = {
    paths: Args.string({ description: "Only the downloads at these paths.", multiple: true }),
  };
  static override flags = {
    force: Flags.boolean({ char: "f", summary: "Overwrite local edits too." }),
    actions: { ...actions, summary: "Run the actions of the files." },
    repo,
    "dry-run": dryRun,
  };

  async run(): Promise<ExitCode> {
    const { args, flags } = await this.parse(UpgradeCommand);
    const context = await this.open();
    const ask =
      this.mayAsk && !context.dryRun ? askDuringApply(context, { offersSave: false }) : undefined;
    const upgraded = await upgrade(context, { ...flags, paths: args.paths, ask });
    return this.show(upgradeOutput(upgraded, context.dryRun));
  }
}
