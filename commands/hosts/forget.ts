import { command } from "../../src/cli/command.js";
import { Args, changing } from "../../src/cli/flags.js";
import { resultOutput } from "../../src/views/result.js";
import { forget } from "../../src/workflows/hosts/edit.js";

export default command({
  group: "inventory",
  summary: "Drop a retired machine.",
  description:
    "The next sync deletes its state from the remotes. It comes back if it ever syncs again.",
  examples: ["dot hosts forget old-laptop"],
  args: { host: Args.string({ description: "Its name or id.", required: true }) },
  flags: changing,
  async run({ args, open }) {
    const session = await open();
    return resultOutput(forget(session, args.host), session.dryRun);
  },
});
