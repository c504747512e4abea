import { command } from "../../src/cli/command.js";
import { json } from "../../src/cli/flags.js";
import { reposText } from "../../src/views/repos.js";

export default command({
  group: "upkeep",
  summary: "List the repos, in layering order.",
  examples: ["dot repo list", "dot repo list --json"],
  flags: { json },
  async run({ open }) {
    const { repos } = await open();
    return { json: () => ({ repos }), text: () => reposText(repos) };
  },
});
