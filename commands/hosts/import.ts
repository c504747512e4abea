import { command } from "../../src/cli/command.js";
import { Args, changing } from "../../src/cli/flags.js";
import { resultOutput } from "../../src/views/result.js";
import { importHosts } from "../../src/workflows/hosts/transfer.js";

export default command({
  group: "inventory",
  summary: "Take in the states that other hosts exported.",
  description: "Only the ledger is written. An older state never replaces a newer one.",
  examples: [
    "ssh server dot hosts export | dot hosts import -",
    "dot hosts import ~/Dropbox/hosts/*.json",
  ],
  args: {
    files: Args.string({
      description: "Exported files, or - for standard input.",
      required: true,
      multiple: true,
      ignoreStdin: true,
    }),
  },
  flags: changing,
  async run({ args, open }) {
    const session = await open();
    return resultOutput(await importHosts(session, args.files), session.dryRun);
  },
});
