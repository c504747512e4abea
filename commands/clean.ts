import { command } from "../src/cli/command.js";
import { changing, Flags, paths, repo } from "../src/cli/flags.js";
import { resultOutput } from "../src/views/result.js";
import { clean } from "../src/workflows/upkeep/clean.js";

export default command({
  group: "upkeep",
  summary: "Delete leftovers: files that no repo wants any more.",
  description: "Whatever it deletes is kept for `dot undo`.",
  examples: [
    "dot clean",
    "dot clean --orphans ~/.config/nvim --dry-run",
    "dot clean --keep ~/.oldrc",
  ],
  args: { paths },
  flags: {
    force: Flags.boolean({ char: "f", summary: "Delete edited leftovers too." }),
    orphans: Flags.boolean({ summary: "Delete orphans too." }),
    keep: Flags.boolean({
      summary: "Only forget the leftovers; the files stay.",
      exclusive: ["force", "orphans"],
    }),
    repo,
    ...changing,
  },
  async run({ args, flags, open }) {
    const session = await open();
    const result = await clean(session, { ...flags, paths: args.paths });
    return resultOutput(result, session.dryRun, "Nothing to clean.");
  },
});
