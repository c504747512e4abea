import { command } from "../src/cli/command.js";
import { Flags, json, paths, preview, repo } from "../src/cli/flags.js";
import { diffOutput } from "../src/views/diff.js";
import { diff, diffAt } from "../src/workflows/inspect/diff.js";

export default command({
  group: "daily",
  summary: "Show how the disk differs from the repos, line by line.",
  description: "Secrets are masked. Exits 1 if anything differs.",
  examples: ["dot diff", "dot diff ~/.vimrc", "dot diff ~/.vimrc --at 3d"],
  args: { paths },
  flags: {
    at: Flags.string({
      summary: "Compare with this version, date, age or git revision instead.",
      helpValue: "WHEN",
    }),
    repo,
    profile: preview,
    json,
  },
  async run({ args, flags, open }) {
    const session = await open({ profile: flags.profile });
    const selection = { paths: args.paths, repo: flags.repo };
    return diffOutput(
      await (flags.at === undefined
        ? diff(session, selection)
        : diffAt(session, selection, flags.at)),
    );
  },
});
