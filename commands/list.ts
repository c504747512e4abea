import { command } from "../src/cli/command.js";
import { json, paths, preview, repo } from "../src/cli/flags.js";
import { listText } from "../src/views/list.js";
import { inventory } from "../src/workflows/inventory.js";

export default command({
  group: "inventory",
  summary: "List every managed file.",
  examples: ["dot list", "dot list ~/.config --json", "dot list --profile work"],
  args: { paths },
  flags: { repo, profile: preview, json },
  async run({ args, flags, open }) {
    const session = await open({ profile: flags.profile });
    const entries = await inventory(session, { paths: args.paths, repo: flags.repo });
    return { json: () => ({ entries }), text: () => listText(entries) };
  },
});
