import { command } from "../src/cli/command.js";
import { Flags, json, paths, preview, repo } from "../src/cli/flags.js";
import { listText, unusedOutput } from "../src/views/list.js";
import { inventory } from "../src/workflows/inspect/inventory.js";

export default command({
  group: "inventory",
  summary: "List every managed file.",
  examples: [
    "dot list",
    "dot list ~/.config --json",
    "dot list --profile work",
    "dot list --unused",
  ],
  args: { paths },
  flags: {
    unused: Flags.boolean({ summary: "List the sources that no known host deploys instead." }),
    repo,
    profile: preview,
    json,
  },
  async run({ args, flags, open }) {
    const session = await open({ profile: flags.profile });
    const selection = { paths: args.paths, repo: flags.repo };
    if (flags.unused) {
      const { unusedSources } = await import("../src/workflows/inspect/unused.js");
      return unusedOutput(await unusedSources(session, selection));
    }
    const entries = await inventory(session, selection);
    return { json: () => ({ entries }), text: () => listText(entries) };
  },
});
