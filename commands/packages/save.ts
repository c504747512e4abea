import { command } from "../../src/cli/command.js";
import { changing, Flags, repo } from "../../src/cli/flags.js";
import { manager, timeout } from "../../src/cli/package-flags.js";
import { savedOutput } from "../../src/views/packages.js";
import { savePackages } from "../../src/workflows/packages/save.js";

export default command({
  group: "inventory",
  summary: "Write the installed packages to lists in the repo.",
  description:
    "It also records a snapshot, for `dot packages history`. A manager that fails or hangs keeps its list. So does a listed package that this machine never had.",
  examples: ["dot packages save", "dot packages save --manager npm --prune"],
  flags: {
    prune: Flags.boolean({ summary: "Make the lists hold exactly what is installed here." }),
    manager,
    timeout,
    repo,
    ...changing,
  },
  async run({ flags, open }) {
    const session = await open();
    const saved = await savePackages(session, { ...flags, managers: flags.manager });
    return savedOutput(saved, session.dryRun);
  },
});
