import { command } from "../../src/cli/command.js";
import { Args, changing } from "../../src/cli/flags.js";
import { removedOutput } from "../../src/views/repos.js";
import { removeRepo } from "../../src/workflows/repo/remove.js";

export default command({
  group: "upkeep",
  summary: "Stop using a repo. Its links become real files, and nothing is deleted.",
  examples: ["dot repo remove work"],
  args: { name: Args.string({ description: "The repo; needed only if there are several." }) },
  flags: changing,
  async run({ args, open }) {
    const session = await open({ profile: null });
    return removedOutput(
      await removeRepo(session, args.name ?? (process.env.DOT_REPO || undefined)),
      session.dryRun,
    );
  },
});
