import { command } from "../src/cli/command.js";
import { Args, changing, Flags } from "../src/cli/flags.js";
import { undoneOutput } from "../src/views/log.js";
import { undo } from "../src/workflows/past/undo.js";

export default command({
  group: "past",
  summary: "Reverse an operation.",
  description:
    "Without an id it takes the latest one that still stands, so repeating it walks back. Undoing an undo redoes.",
  examples: ["dot undo", "dot undo 12 --dry-run"],
  args: { id: Args.integer({ description: "An id from `dot log`.", min: 1 }) },
  flags: {
    force: Flags.boolean({
      char: "f",
      summary: "Overwrite later edits; they are kept in the ledger.",
    }),
    ...changing,
  },
  async run({ args, flags, open }) {
    const session = await open({ profile: null });
    return undoneOutput(await undo(session, args.id, flags.force), session.dryRun);
  },
});
