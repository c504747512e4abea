import { Args } from "@oclif/core";
import { BaseCommand, type ExitCode } from "../../src/cli/base-command.js";
import { complete, completionsText } from "../../src/cli/complete.js";

export default class CompletionsAnswerCommand extends BaseCommand {
  static override readonly group = "upkeep";
  static override hidden = true;
  static override summary = "Answer a completion script.";
  static override examples = ['dot completions answer -- "dot history ~/.v"'];
  static override args = {
    line: Args.string({ description: "The command line up to the cursor.", required: true }),
  };
  static override baseFlags = {};

  async run(): Promise<ExitCode> {
    const { args } = await this.parse(CompletionsAnswerCommand);
    const answer = await complete(args.line, () => this.open({ dryRun: true, profile: null }));
    return this.show({ text: () => completionsText(answer) });
  }
}
