import { askAboutEdits } from "../src/cli/ask.js";
import { command } from "../src/cli/command.js";
import { Args, changing, Flags } from "../src/cli/flags.js";
import { METHODS } from "../src/model/repo.js";
import { initOutput } from "../src/views/init.js";
import { offerTrust } from "../src/views/trust.js";
import { apply } from "../src/workflows/apply/apply.js";
import { init } from "../src/workflows/repo/init.js";

export default command({
  group: "upkeep",
  summary: "Set up this machine; with a URL, from that repo.",
  description:
    "It clones with submodules. With --apply, a different file that is already here is left alone and named.",
  examples: [
    "dot init git@example.org:me/dotfiles.git --apply --trust",
    "dot init https://example.org/me/dotfiles --profile work",
    "dot init",
  ],
  args: { url: Args.string({ description: "A git URL, or the path of a repo to clone." }) },
  flags: {
    apply: Flags.boolean({ summary: "Bring its files to disk too." }),
    profile: Flags.string({ char: "p", summary: "This host's profile.", helpValue: "NAME" }),
    method: Flags.option({ summary: "How its files are deployed.", options: METHODS })(),
    trust: Flags.boolean({
      summary: "Let it run commands, write outside home, and be deployed by sync.",
    }),
    ...changing,
  },
  async run({ args, flags, open }) {
    const session = await open({ profile: null });
    const made = await init(session, args.url, flags);
    if (!flags.apply) return initOutput(session, made);
    if (!flags.json) await offerTrust(session);
    return initOutput(session, made, await apply(session, { ask: askAboutEdits(session, flags) }));
  },
});
