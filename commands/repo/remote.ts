import { command } from "../../src/cli/command.js";
import { Args, changing, repo } from "../../src/cli/flags.js";
import { remoteOutput } from "../../src/views/repos.js";
import { repoRemote } from "../../src/workflows/repo/remote.js";

export default command({
  group: "upkeep",
  summary: "Show, set or change the remote that a repo syncs with.",
  description: "The remote may be empty. Nothing is sent until `dot sync`.",
  examples: [
    "dot repo remote git@example.org:me/dotfiles.git",
    "dot repo remote --repo work /mnt/backup/work.git",
  ],
  args: { url: Args.string({ description: "A git URL, or the path of a bare repo." }) },
  flags: { repo, ...changing },
  async run({ args, flags, open }) {
    const session = await open();
    return remoteOutput(repoRemote(session, flags.repo, args.url), session.dryRun);
  },
});
