import { command } from "../../src/cli/command.js";
import { Args, changing, repo } from "../../src/cli/flags.js";
import { resultOutput } from "../../src/views/result.js";
import { moveRepo } from "../../src/workflows/repo/move.js";

export default command({
  group: "upkeep",
  summary: "Move a repo, and repair every link into it.",
  description: "If the repo has been moved by hand already, name the place where it is now.",
  examples: ["dot repo move main ~/src/dotfiles", "dot repo move ~/src/dotfiles"],
  args: {
    name: Args.string({
      description: "The repo. With only one, give just the directory.",
      required: true,
    }),
    directory: Args.string({ description: "Its new place." }),
  },
  flags: { repo, ...changing },
  async run({ args, flags, open }) {
    const session = await open({ profile: null });
    const [name, directory] =
      args.directory === undefined ? [flags.repo, args.name] : [args.name, args.directory];
    return resultOutput(await moveRepo(session, name, directory), session.dryRun);
  },
});
