import { command } from "../src/cli/command.js";
import { Flags, json } from "../src/cli/flags.js";
import { logText } from "../src/views/log.js";
import { log } from "../src/workflows/past/log.js";

const SHOWN = 20;

export default command({
  group: "past",
  summary: "List the operations, newest first.",
  examples: ["dot log", "dot log --limit 100", "dot log --json"],
  flags: {
    limit: Flags.integer({
      char: "n",
      summary: `How many; by default ${SHOWN}, or all with --json.`,
      min: 1,
    }),
    json,
  },
  async run({ flags, open }) {
    const limit = flags.limit ?? (flags.json ? Number.MAX_SAFE_INTEGER : SHOWN);
    const operations = log(await open({ profile: null }), limit);
    return { json: () => ({ operations }), text: () => logText(operations) };
  },
});
