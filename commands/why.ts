import { BaseCommand, type ExitCode } from "../src/cli/base-command.js";
import { file, preview } from "../src/cli/flags.js";
import { whyJson, whyText } from "../src/views/why.js";
import { why } from "../src/workflows/why.js";

export default class WhyCommand extends BaseCommand {
  static override readonly group = "inventory";
  static override summary = "Show where a file comes from, and what it shadows.";
  static override examples = ["dot why ~/.gitconfig", "dot why ~/.xinitrc --profile work"];
  static override args = { file };
  static override flags = { profile: preview };

  async run(): Promise<ExitCode> {
    const { args, flags } = await this.parse(WhyCommand);
    const context = await this.open({ profile: flags.profile });
    const explanation = await why(context, args.file);
    return this.show({
      json: () => whyJson(explanation),
      text: () => whyText(explanation),
    });
  }
}
