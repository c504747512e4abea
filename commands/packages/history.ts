import { command } from "../../src/cli/command.js";
import { Args, Flags, json } from "../../src/cli/flags.js";
import { manager } from "../../src/cli/package-flags.js";
import { packageHistoryOutput } from "../../src/views/package-history.js";
import { packageHistory } from "../../src/workflows/packages/history.js";

export default command({
  group: "inventory",
  summary: "Show which packages came, went or changed version.",
  description: "Each change has the time of the `dot packages save` that first saw it.",
  examples: ["dot packages history", "dot packages history ripgrep"],
  args: { name: Args.string({ description: "Only this package." }) },
  flags: {
    host: Flags.string({ summary: "Another host's history.", helpValue: "NAME" }),
    manager,
    json,
  },
  async run({ args: { name }, flags, open }) {
    const events = packageHistory(await open(), {
      name,
      host: flags.host,
      managers: flags.manager,
    });
    return packageHistoryOutput(events, name);
  },
});
