import { command } from "../../src/cli/command.js";
import { Args, changing, Flags } from "../../src/cli/flags.js";
import { resultOutput } from "../../src/views/result.js";
import { heldBackText } from "../../src/views/trust.js";
import { heldBack, onlyRepo, setTrust } from "../../src/workflows/repo/trust.js";
import { findRepo } from "../../src/workflows/session/repos.js";

export default command({
  group: "upkeep",
  summary: "Let a repo run its commands and write outside its target.",
  description: "With --dry-run it lists what is held back now, and runs none of it.",
  examples: [
    "dot repo trust work --dry-run",
    "dot repo trust work",
    "dot repo trust work --revoke",
  ],
  args: { name: Args.string({ description: "The repo; needed where there are several." }) },
  flags: { revoke: Flags.boolean({ summary: "Stop trusting it." }), ...changing },
  async run({ args, flags, open }) {
    const session = await open({ profile: null });
    const { name } = args.name === undefined ? onlyRepo(session) : findRepo(session, args.name);
    const result = await setTrust(session, name, !flags.revoke);
    const output = resultOutput(
      result,
      session.dryRun,
      `The repo ${name} is ${flags.revoke ? "not" : "already"} trusted.`,
    );
    if (!session.dryRun) return output;
    const held = (await heldBack(session)).filter(({ repo }) => repo.name === name);
    return {
      ...output,
      json: () => ({
        ...(output.json?.() as object),
        heldBack: held.flatMap(({ wishes }) => wishes),
      }),
      text: async () => [...held.map(heldBackText), await output.text()].join("\n\n"),
    };
  },
});
