import { command } from "../../src/cli/command.js";
import { json } from "../../src/cli/flags.js";
import { discoveredReposText } from "../../src/views/repo-discover.js";
import { discoverRepos } from "../../src/workflows/repo/discover.js";

export default command({
  group: "upkeep",
  summary: "Find repos of dotfiles on this machine.",
  description:
    "It looks for ~/src/*dotfiles* and the like, follows other tools' configs and the links in home, and prints the command that adds each. It changes nothing.",
  examples: ["dot repo discover", "dot repo discover --json"],
  flags: { json },
  async run({ open }) {
    const repos = await discoverRepos(await open({ dryRun: true }));
    return { json: () => ({ repos }), text: () => discoveredReposText(repos) };
  },
});
