import { command } from "../../src/cli/command.js";
import { Args, changing } from "../../src/cli/flags.js";
import { resultOutput } from "../../src/views/result.js";
import { renameHost } from "../../src/workflows/hosts/edit.js";

export default command({
  group: "inventory",
  summary: "Rename this host, or label another.",
  description:
    "This host's new name reaches the others with the next sync, and its profile stays. Another host's is kept here only.",
  examples: ["dot hosts rename laptop", "dot hosts rename ip-10-0-0-7 server"],
  args: {
    name: Args.string({ description: "This host's new name, or another host.", required: true }),
    label: Args.string({ description: "That other host's new name." }),
  },
  flags: changing,
  async run({ args: { name, label }, open }) {
    const session = await open();
    const result = await renameHost(session, label === undefined ? undefined : name, label ?? name);
    return resultOutput(result, session.dryRun, "That is its name already.");
  },
});
