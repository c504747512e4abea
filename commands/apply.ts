import { askAboutEdits } from "../src/cli/ask.js";
import { command } from "../src/cli/command.js";
import { changing, Flags, paths, repo } from "../src/cli/flags.js";
import { appliedOutput } from "../src/views/applied.js";
import { resultOutput } from "../src/views/result.js";
import { apply } from "../src/workflows/apply/apply.js";

export default command({
  group: "daily",
  summary: "Bring the repos' files to disk.",
  description:
    "It never deletes a file, and leaves local edits alone without --force; on a terminal it asks about each. Whatever it overwrites is kept for `dot undo`.",
  examples: [
    "dot apply",
    "dot apply --dry-run",
    "dot apply --force ~/.vimrc",
    "dot apply --profile work --root /tmp/preview",
  ],
  args: { paths },
  flags: {
    force: Flags.boolean({ char: "f", summary: "Overwrite local edits too." }),
    actions: Flags.boolean({ summary: "Run the repos' actions.", default: true, allowNo: true }),
    root: Flags.string({
      summary: "Write every target below this empty directory instead, and record nothing.",
      helpValue: "DIR",
    }),
    profile: Flags.string({
      char: "p",
      summary: "Make this the host's profile; with --root, only preview it.",
      helpValue: "NAME",
    }),
    repo,
    ...changing,
  },
  async run({ args, flags, open }) {
    const selection = { paths: args.paths, repo: flags.repo };
    if (flags.root !== undefined) {
      const { applyToRoot } = await import("../src/workflows/apply/root.js");
      const session = await open({ profile: flags.profile, dryRun: true });
      const result = await applyToRoot(session, flags.root, selection, flags["dry-run"]);
      return resultOutput(result, flags["dry-run"]);
    }
    const session = await open(flags.profile === undefined ? {} : { profile: null });
    const { force, actions, profile } = flags;
    const ask = askAboutEdits(session, flags);
    if (ask) await (await import("../src/views/trust.js")).offerTrust(session);
    return appliedOutput(
      session,
      await apply(session, { ...selection, force, actions, profile, ask }),
    );
  },
});
