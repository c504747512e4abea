import type { ExitCode } from "../../src/cli/base-command.js";
import { ChezmoiCommand } from "../../src/cli/chezmoi/command.js";
import { format, output } from "../../src/cli/chezmoi/flags.js";

export default class ChezmoiDataCommand extends ChezmoiCommand {
  static override summary = "Print the data that templates see.";
  static override examples = ["dot data --format yaml"];
  static override flags = { format, output };

  protected async perform(): Promise<ExitCode> {
    const { flags } = await this.parse(ChezmoiDataCommand);
    const [, { view }] = await this.viewIfAny();
    return this.show({ text: () => view.printData(this.printsJson ? "json" : flags.format) });
  }
}
