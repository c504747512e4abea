import { Flags } from "@oclif/core";
import { BaseCommand, type ExitCode } from "../src/cli/base-command.js";
import { file } from "../src/cli/flags.js";
import { shownJson, shownText } from "../src/views/history.js";
import { show } from "../src/workflows/show.js";

export default class ShowCommand extends BaseCommand {
  static override readonly group = "past";
  static override summary = "Print a version of a file.";
  static override description =
    "Without --at, the last one that had content. A secret is printed as it is.";
  static override examples = [
    "dot show ~/.vimrc --at 2",
    "dot show ~/.vimrc --at 3d",
    "dot show ~/.vimrc --at HEAD~5",
  ];
  static override args = { file };
  static override flags = {
    at: Flags.string({ summary: "A version, date, age or git revision.", helpValue: "WHEN" }),
  };

  async run(): Promise<ExitCode> {
    const { args, flags } = await this.parse(ShowCommand);
    const shown = await show(await this.open(), args.file, flags.at);
    return this.show({ json: () => shownJson(shown), text: (screen) => shownText(screen, shown) });
  }
}
