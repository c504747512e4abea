import { command } from "../src/cli/command.js";
import { Flags, json } from "../src/cli/flags.js";
import { catalogueText, discoverText } from "../src/views/discover.js";
import { catalogue, discover } from "../src/workflows/inspect/discover.js";

export default command({
  group: "inventory",
  summary: "Find config files and fonts worth tracking.",
  description:
    "It looks where common programs keep their settings, and lists what no repo manages yet. `dot track --app <name>` takes one.",
  examples: ["dot discover", "dot discover --all"],
  flags: {
    all: Flags.boolean({ summary: "List every program that dot knows, found here or not." }),
    json,
  },
  async run({ flags, open }) {
    if (flags.all) {
      const apps = catalogue();
      return { json: () => ({ apps }), text: () => catalogueText(apps) };
    }
    const apps = await discover(await open());
    return { json: () => ({ apps }), text: () => discoverText(apps) };
  },
});
