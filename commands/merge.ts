import { command } from "../src/cli/command.js";
import { openMergeTool } from "../src/cli/editor.js";
import { changing, Flags, paths, repo } from "../src/cli/flags.js";
import { resultOutput } from "../src/views/result.js";
import { merge } from "../src/workflows/edit/merge.js";

export default command({
  group: "upkeep",
  summary: "Settle a conflict by joining the local edit and the repo's.",
  description:
    "It merges from the version that both last agreed on, and opens $MERGETOOL or $EDITOR only where lines overlap. The markers stand in a temporary copy, never in the file itself. Without a path it takes every conflict.",
  examples: ["dot merge ~/.vimrc", `MERGETOOL='meld "$LOCAL" "$MERGED" "$REMOTE"' dot merge`],
  args: { paths },
  flags: {
    "allow-secret": Flags.boolean({ summary: "Store what looks like a secret as it is." }),
    repo,
    ...changing,
  },
  async run({ args, flags, open }) {
    const session = await open();
    const result = await merge(session, {
      paths: args.paths,
      repo: flags.repo,
      allowSecret: flags["allow-secret"],
      tool: openMergeTool,
    });
    return resultOutput(result, session.dryRun, "There is no conflict.");
  },
});
