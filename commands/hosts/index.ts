import { command } from "../../src/cli/command.js";
import { json } from "../../src/cli/flags.js";
import { hostJson, hostsText } from "../../src/views/hosts.js";
import { hostSummaries } from "../../src/workflows/hosts/hosts.js";
import { noticeCopy } from "../../src/workflows/hosts/identity.js";

export default command({
  group: "inventory",
  summary: "List the machines, and how each stands.",
  description: "It works offline, from what `dot sync` or `dot hosts import` last brought.",
  examples: ["dot hosts", "dot hosts --json"],
  flags: { json },
  async run({ open }) {
    const session = await open();
    noticeCopy(session);
    const hosts = await hostSummaries(session);
    return { json: () => ({ hosts: hosts.map(hostJson) }), text: () => hostsText(hosts) };
  },
});
