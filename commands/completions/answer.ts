import { command } from "../../src/cli/command.js";
import { answerText, complete } from "../../src/cli/complete.js";
import { Args } from "../../src/cli/flags.js";

export default command({
  group: "upkeep",
  hidden: true,
  summary: "Answer a completion script.",
  examples: ['dot completions answer -- "dot history ~/.v"'],
  args: {
    line: Args.string({ description: "The command line up to the cursor.", required: true }),
  },
  async run({ args, open }) {
    const answer = await complete(args.line, () => open({ dryRun: true, profile: null }));
    return { text: () => answerText(answer) };
  },
});
