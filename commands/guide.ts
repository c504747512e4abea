import { BaseCommand, type ExitCode } from "../src/cli/base-command.js";
import { guide } from "../src/cli/guide/index.js";
import { terminal } from "../src/cli/terminal.js";
import { DotError } from "../src/model/errors.js";

export default class GuideCommand extends BaseCommand {
  static override readonly group = "daily";
  static override summary = "Set dot up, or walk through the drift, by menus.";
  static override description = "This is what bare `dot` runs on a terminal.";
  static override examples = ["dot"];
  static override hidden = true;
  static override baseFlags = {};

  async run(): Promise<ExitCode> {
    await this.parse(GuideCommand);
    if (!terminal.isInteractive()) {
      throw new DotError("usage", "guided mode needs a terminal", "`dot help` lists the commands");
    }
    await guide(() => this.open());
    return this.show({ text: () => "`dot` brings you back here; `dot help` lists every command." });
  }
}
