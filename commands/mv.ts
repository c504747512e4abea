import { command } from "../src/cli/command.js";
import { Args, changing } from "../src/cli/flags.js";
import { resultOutput } from "../src/views/result.js";
import { move } from "../src/workflows/upkeep/move.js";

export default command({
  group: "upkeep",
  summary: "Rename a file or directory, with its source and its history.",
  examples: ["dot mv ~/.gitconfig ~/.config/git/config"],
  args: {
    old: Args.string({ description: "A managed file or directory.", required: true }),
    new: Args.string({ description: "Its new path.", required: true }),
  },
  flags: changing,
  async run({ args, open }) {
    const session = await open();
    return resultOutput(await move(session, args.old, args.new), session.dryRun);
  },
});
