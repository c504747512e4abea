import { command } from "../src/cli/command.js";
import { changing, Flags } from "../src/cli/flags.js";
import { doctorOutput } from "../src/views/doctor.js";
import { doctor } from "../src/workflows/doctor/doctor.js";

export default command({
  group: "upkeep",
  summary: "Check the ledger, the repos, git and the age key.",
  description:
    "Each finding says how to mend it, and makes the exit code 1. --repair sets a damaged ledger aside, salvages what it can and rebuilds the rest from repos and disk; it changes none of your files.",
  examples: ["dot doctor", "dot doctor --repair"],
  flags: {
    repair: Flags.boolean({ summary: "Mend the ledger and the permissions of dot's own files." }),
    ledger: Flags.boolean({ summary: "Check only the ledger." }),
    ...changing,
  },
  async run({ flags, open }) {
    const { repair, ledger: ledgerOnly, "dry-run": dryRun } = flags;
    const diagnosis = await doctor(() => open({ profile: null }), { repair, ledgerOnly, dryRun });
    return doctorOutput(diagnosis, dryRun);
  },
});
