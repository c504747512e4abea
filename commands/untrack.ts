import { command } from "../src/cli/command.js";
import { Args, changing, Flags, repo } from "../src/cli/flags.js";
import { resultOutput } from "../src/views/result.js";
import { untrack } from "../src/workflows/upkeep/untrack.js";

export default command({
  group: "upkeep",
  summary: "Stop managing files. They stay in place, with their history.",
  description:
    "Other hosts keep their files too, unless --delete is given: then the files become leftovers there.",
  examples: ["dot untrack ~/.vimrc", "dot untrack --delete ~/.config/old"],
  args: {
    paths: Args.string({
      description: "Managed files or directories.",
      multiple: true,
      required: true,
    }),
  },
  flags: { delete: Flags.boolean({ summary: "Delete the files here too." }), repo, ...changing },
  async run({ args, flags, open }) {
    const session = await open();
    return resultOutput(await untrack(session, { ...flags, paths: args.paths }), session.dryRun);
  },
});
