import { command } from "../src/cli/command.js";
import { file, json, preview } from "../src/cli/flags.js";
import { whyJson, whyText } from "../src/views/why.js";
import { why } from "../src/workflows/inspect/why.js";

export default command({
  group: "inventory",
  summary: "Show where a file comes from, and what it shadows.",
  examples: ["dot why ~/.gitconfig", "dot why ~/.xinitrc --profile work"],
  args: { file },
  flags: { profile: preview, json },
  async run({ args, flags, open }) {
    const session = await open({ profile: flags.profile });
    const explanation = await why(session, args.file);
    return {
      json: () => whyJson(explanation),
      text: () => whyText(explanation),
    };
  },
});
