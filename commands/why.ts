import { Flags } from "@oclif/core";
import { BaseCommand, type ExitCode } from "../src/cli/base-command.js";
import { file, preview } from "../src/cli/flags.js";
import { expand } from "../src/system/home.js";
import { pathOutput } from "../src/views/path.js";
import { whyJson, whyText } from "../src/views/why.js";
import { requireSource, why } from "../src/workflows/why.js";

export default class WhyCommand extends BaseCommand {
  static override readonly group = "inventory";
  static override summary = "Show where a file comes from, and what it shadows.";
  static override examples = [
    "dot why ~/.gitconfig",
    "dot why ~/.xinitrc --profile work",
    "dot why --source ~/.vimrc",
  ];
  static override args = { file };
  static override flags = {
    source: Flags.boolean({ summary: "Print only the path of its source." }),
    profile: preview,
  };

  async run(): Promise<ExitCode> {
    const { args, flags } = await this.parse(WhyCommand);
    const context = await this.open({ profile: flags.profile });
    const explanation = await why(context, args.file);
    if (flags.source) {
      const source = requireSource(explanation);
      return this.show(pathOutput("source", source, expand(source)));
    }
    return this.show({
      json: () => whyJson(explanation),
      text: () => whyText(explanation),
    });
  }
}
