import { command } from "../src/cli/command.js";
import { changing, Flags, repo } from "../src/cli/flags.js";
import { syncedOutput } from "../src/views/sync.js";
import { sync } from "../src/workflows/sync/sync.js";

const SIDES = { local: "ours", remote: "theirs" } as const;

export default command({
  group: "daily",
  summary: "Commit, pull, push, apply, and exchange host states.",
  description:
    "It never overwrites a local edit, leaves missing files missing, and never force-pushes a branch. Exits 1 after a conflict, or without a network.",
  examples: ["dot sync", "dot sync --save", "dot sync --prefer remote"],
  flags: {
    save: Flags.boolean({ summary: "Save local edits first." }),
    prefer: Flags.option({
      summary: "Whose file wins where this host and the remote committed clashing changes.",
      options: ["local", "remote"] as const,
    })(),
    share: Flags.boolean({
      summary: "Publish this host's state, or never again. The choice is kept.",
      allowNo: true,
    }),
    repo,
    ...changing,
  },
  async run({ flags, open }) {
    const session = await open();
    const synced = await sync(session, { ...flags, prefer: flags.prefer && SIDES[flags.prefer] });
    return syncedOutput(session, synced);
  },
});
