import { Args } from "@oclif/core";
import { BaseCommand, type ExitCode } from "../../src/cli/base-command.js";
import { readText } from "../../src/system/read.js";
import { installedFile } from "../../src/system/runtime.js";

export default class CompletionsCommand extends BaseCommand {
  static override readonly group = "upkeep";
  static override summary = "Print the completion script for bash, zsh or fish.";
  static override description =
    "It completes commands, flags, managed paths, hosts, profiles and repos.";
  static override examples = [
    `echo 'eval "$(dot completions bash)"' >> ~/.bashrc`,
    `echo 'eval "$(dot completions zsh)"' >> ~/.zshrc`,
    "dot completions fish > ~/.config/fish/completions/dot.fish",
  ];
  static override args = {
    shell: Args.string({
      description: "Your shell.",
      required: true,
      options: ["bash", "zsh", "fish"],
    }),
  };
  static override baseFlags = {};

  async run(): Promise<ExitCode> {
    const { args } = await this.parse(CompletionsCommand);
    return this.show({ text: () => readText(installedFile("completions", `dot.${args.shell}`)) });
  }
}
