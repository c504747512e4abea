import { Args, Flags } from "@oclif/core";
import { BaseCommand, type ExitCode } from "../src/cli/base-command.js";
import { dryRun } from "../src/cli/flags.js";
import { undoneOutput } from "../src/views/undo.js";
import { undo } from "../src/workflows/undo.js";

export default class UndoCommand extends BaseCommand {
  static override readonly group = "past";
  static override readonly keys = "unlock";
  static override summary = "Reverse an operation.";
  static override description =
    "Without an id it takes the latest one that still stands, so repeating it walks back. Undoing an undo redoes.";
  static override examples = ["dot undo", "dot undo 12 --dry-run"];
  static override args = { id: Args.integer({ description: "An id from `dot log`.", min: 1 }) };
  static override flags = {
    force: Flags.boolean({
      char: "f",
      summary: "Overwrite later edits; they are kept in the ledger.",
    }),
    "dry-run": dryRun,
  };

  async run(): Promise<ExitCode> {
    const { args, flags } = await this.parse(UndoCommand);
    const context = await this.open({ profile: null });
    return this.show(undoneOutput(await undo(context, args.id, flags.force), context.dryRun));
  }
}
