import { command } from "../src/cli/command.js";
import { changing, Flags, paths, repo } from "../src/cli/flags.js";
import { resultOutput } from "../src/views/result.js";
import { offerToSave } from "../src/views/save-offer.js";
import { terminal } from "../src/views/terminal.js";
import { save } from "../src/workflows/track/save.js";

export default command({
  group: "daily",
  summary: "Keep local edits: bring them into the repo.",
  description:
    "An edit to a template's output goes back into the template, and an encrypted file is encrypted again. On a terminal it also offers new and deleted files.",
  examples: ["dot save", "dot save ~/.vimrc", "dot save --orphans ~/.config/nvim"],
  args: { paths },
  flags: {
    force: Flags.boolean({ char: "f", summary: "Keep this side of a conflict." }),
    orphans: Flags.boolean({ summary: "Adopt the unknown files in whole directories too." }),
    encrypt: Flags.boolean({ summary: "Encrypt the named files, and any that hold a secret." }),
    "allow-secret": Flags.boolean({ summary: "Store what looks like a secret as it is." }),
    repo,
    ...changing,
  },
  async run({ args, flags, open }) {
    const session = await open();
    const result = await save(session, {
      ...flags,
      paths: args.paths,
      allowSecret: flags["allow-secret"],
      offer: terminal.isInteractive() && !flags.json ? offerToSave : undefined,
    });
    return resultOutput(result, session.dryRun, "Nothing to save.");
  },
});
