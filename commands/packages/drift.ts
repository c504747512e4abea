import { command } from "../../src/cli/command.js";
import { Flags, json, repo } from "../../src/cli/flags.js";
import { from, manager, timeout } from "../../src/cli/package-flags.js";
import { packageDriftOutput } from "../../src/views/package-drift.js";
import { packageDrift } from "../../src/workflows/packages/drift.js";

export default command({
  group: "inventory",
  summary: "Show which packages are missing or extra here.",
  description: "Versions are not compared. Exits 1 if anything drifted, or a manager failed.",
  examples: ["dot packages drift", "dot packages drift --host desktop"],
  flags: {
    host: Flags.string({
      summary: "Compare with what this host last saved.",
      helpValue: "NAME",
      exclusive: ["from"],
    }),
    from,
    manager,
    timeout,
    repo,
    json,
  },
  async run({ flags, open }) {
    const options = { ...flags, managers: flags.manager };
    return packageDriftOutput(await packageDrift(await open(), options));
  },
});
