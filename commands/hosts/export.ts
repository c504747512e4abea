import { command } from "../../src/cli/command.js";
import { json, repo } from "../../src/cli/flags.js";
import { exportHost } from "../../src/workflows/hosts/transfer.js";

export default command({
  group: "inventory",
  summary: "Print this host's state, for `dot hosts import` on another.",
  description: "It holds what `dot sync` would publish, for every repo, and is always JSON.",
  examples: [
    "ssh server dot hosts export | dot hosts import -",
    "dot hosts export --repo main > ~/Dropbox/hosts/laptop.json",
  ],
  flags: { repo, json },
  async run({ flags, open }) {
    const state = await exportHost(await open({ profile: null }), flags.repo);
    return { text: () => state };
  },
});
