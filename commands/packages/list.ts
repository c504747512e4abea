import { command } from "../../src/cli/command.js";
import { Flags, json } from "../../src/cli/flags.js";
import { manager, timeout } from "../../src/cli/package-flags.js";
import { inventoryOutput } from "../../src/views/packages.js";
import { installedPackages, savedPackages } from "../../src/workflows/packages/inventory.js";

export default command({
  group: "inventory",
  summary: "List the installed packages.",
  description:
    "It asks every package manager on this machine for what was installed on purpose, and records nothing.",
  examples: ["dot packages list --manager brew,npm", "dot packages list --host desktop"],
  flags: {
    host: Flags.string({ summary: "List what this host last saved instead.", helpValue: "NAME" }),
    manager,
    timeout,
    json,
  },
  async run({ flags, open }) {
    const asking = { managers: flags.manager, timeout: flags.timeout };
    return inventoryOutput(
      flags.host === undefined
        ? await installedPackages(asking)
        : savedPackages(await open(), flags.host, asking),
    );
  },
});
