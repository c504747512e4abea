import { command } from "../src/cli/command.js";
import { Args, changing, Flags } from "../src/cli/flags.js";
import { resultOutput } from "../src/views/result.js";
import { restore } from "../src/workflows/past/restore.js";

export default command({
  group: "past",
  summary: "Put an earlier version of a file back.",
  description:
    "Without --at, a deleted file gets its last content and any other the version before; of a directory, only the deleted files come back. It counts as a local edit: `dot save` keeps it.",
  examples: [
    "dot restore ~/.vimrc",
    "dot restore ~/.vimrc --at 2",
    "dot restore ~/.config/nvim --at 2031-04-05",
  ],
  args: {
    paths: Args.string({ description: "Files or directories.", required: true, multiple: true }),
  },
  flags: {
    at: Flags.string({ summary: "A version, date, age or git revision.", helpValue: "WHEN" }),
    ...changing,
  },
  async run({ args, flags, open }) {
    const session = await open();
    const result = await restore(session, args.paths, flags.at);
    return resultOutput(result, session.dryRun, "Nothing to restore.");
  },
});
