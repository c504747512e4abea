import { readFileSync } from "node:fs";
import { command } from "../../src/cli/command.js";
import { Args } from "../../src/cli/flags.js";
import { packageFile } from "../../src/disk/package.js";

export default command({
  group: "upkeep",
  summary: "Print the completion script for bash, zsh or fish.",
  description: "It completes commands, flags, managed paths, hosts, profiles and repos.",
  examples: [
    `echo 'eval "$(dot completions bash)"' >> ~/.bashrc`,
    `echo 'eval "$(dot completions zsh)"' >> ~/.zshrc`,
    "dot completions fish > ~/.config/fish/completions/dot.fish",
  ],
  args: {
    shell: Args.string({
      description: "Your shell.",
      required: true,
      options: ["bash", "zsh", "fish"],
    }),
  },
  async run({ args }) {
    return { text: () => readFileSync(packageFile("completions", `dot.${args.shell}`)) };
  },
});
