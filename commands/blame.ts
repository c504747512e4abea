import { BaseCommand, type ExitCode } from "../src/cli/base-command.js";
import { color, file, pager, reveal } from "../src/cli/flags.js";
import { blameOutput } from "../src/views/blame.js";
import { blame } from "../src/workflows/blame.js";

export default class BlameCommand extends BaseCommand {
  static override readonly group = "past";
  static override readonly keys = "unlock";
  static override summary = "Tell when each line of a file came, and how.";
  static override description =
    "It knows edits that were never saved, and asks git about lines that are older than the ledger. Secrets are masked.";
  static override examples = ["dot blame ~/.zshrc"];
  static override args = { file };
  static override flags = { reveal, color, pager };

  async run(): Promise<ExitCode> {
    const { args, flags } = await this.parse(BlameCommand);
    return this.show(blameOutput(await blame(await this.open(), args.file, flags.reveal)));
  }
}
