import { command } from "../src/cli/command.js";
import { changing } from "../src/cli/flags.js";
import { places } from "../src/disk/home.js";
import { hostKey } from "../src/workflows/upkeep/key.js";

export default command({
  group: "upkeep",
  summary: "Print this host's public key, making its age identity if there is none.",
  description:
    "Add the key to `recipients` in dot.yaml, and run `dot save` on a host that can read the encrypted files.",
  examples: ["dot key"],
  flags: changing,
  async run({ open }) {
    const recipient = await hostKey(await open({ profile: null }));
    return {
      json: () => ({ identity: places.identity, recipient }),
      text: () => recipient ?? `Dry run: this would make the age identity ${places.identity}.`,
    };
  },
});
