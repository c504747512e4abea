import { Flags } from "@oclif/core";
import { askDuringApply } from "../../src/cli/ask-apply.js";
import type { ExitCode } from "../../src/cli/base-command.js";
import { ChezmoiCommand } from "../../src/cli/chezmoi/command.js";
import { dryRun } from "../../src/cli/flags.js";
import { updatedOutput } from "../../src/views/chezmoi.js";
import { update } from "../../src/workflows/chezmoi/update.js";

export default class ChezmoiUpdateCommand extends ChezmoiCommand {
  static override readonly keys = "create";
  static override summary = "Pull, and then apply.";
  static override description =
    "It saves and pushes nothing. If the pull fails, nothing is applied.";
  static override examples = ["dot update"];
  static override flags = {
    apply: Flags.boolean({
      char: "a",
      summary: "Apply after the pull.",
      default: true,
      allowNo: true,
    }),
    init: Flags.boolean({ summary: "Make the config anew from its template." }),
    force: Flags.boolean({ summary: "Overwrite local edits too." }),
    exclude: Flags.option({ char: "x", summary: "Run no scripts.", options: ["scripts"] })(),
    "dry-run": dryRun,
  };

  protected async perform(): Promise<ExitCode> {
    const { flags } = await this.parse(ChezmoiUpdateCommand);
    const actions = flags.exclude !== "scripts";
    const [context, repo] = await this.openRepo();
    const ask = this.mayAsk && !context.dryRun ? askDuringApply(context) : undefined;
    const apply = { force: flags.force, actions, ask, showsConflicts: !this.printsJson };
    const updated = await update(context, repo, {
      init: flags.init,
      apply: flags.apply ? apply : undefined,
    });
    return this.show(updatedOutput(updated, context.dryRun));
  }
}
