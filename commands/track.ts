import { command } from "../src/cli/command.js";
import { Args, changing, Flags, repo } from "../src/cli/flags.js";
import { DotError } from "../src/model/errors.js";
import { METHODS } from "../src/model/repo.js";
import { resultOutput } from "../src/views/result.js";
import { type TrackItem, track } from "../src/workflows/track/track.js";

export default command({
  group: "daily",
  summary: "Start managing files: copy them into a repo and record them.",
  description:
    "A directory is tracked whole, so a file that appears in it later is an orphan. Tracking a file again with other options converts it.",
  examples: [
    "dot track ~/.vimrc ~/.config/nvim",
    "dot track --method symlink --link-dir ~/.config/fish",
    "dot track --encrypt ~/.netrc",
    "dot track --for work ~/.gitconfig",
    "dot track --app vscode",
    "yadm list -a | dot track --stdin",
  ],
  args: { paths: Args.string({ description: "Files, links or directories.", multiple: true }) },
  flags: {
    method: Flags.option({ summary: "How to deploy them.", options: METHODS })(),
    "link-dir": Flags.boolean({
      summary: "Link a directory itself, not each file in it.",
      exclusive: ["template", "encrypt", "for"],
    }),
    template: Flags.boolean({ summary: "Store them as templates.", exclusive: ["encrypt"] }),
    encrypt: Flags.boolean({ summary: "Store them encrypted, with age." }),
    "allow-secret": Flags.boolean({ summary: "Store what looks like a secret as it is." }),
    for: Flags.string({ summary: "Store them as this profile's variants.", helpValue: "PROFILE" }),
    app: Flags.string({
      summary: "Track the files of an application that `dot discover` knows.",
      helpValue: "NAME",
      multiple: true,
      multipleNonGreedy: true,
    }),
    stdin: Flags.boolean({ summary: "Read paths from standard input, one a line." }),
    force: Flags.boolean({
      char: "f",
      summary: "Replace the repo's version, or take a very large directory.",
    }),
    repo: { ...repo, summary: "The repo to put them in." },
    ...changing,
  },
  async run({ args, flags, open }) {
    const items: TrackItem[] = (args.paths ?? []).map((path) => ({ path }));
    if (flags.stdin) {
      const { listedItems } = await import("../src/workflows/track/list.js");
      const { buffer } = await import("node:stream/consumers");
      items.push(...listedItems(await buffer(process.stdin)));
    }
    if (flags.app) {
      const { appItems } = await import("../src/workflows/inspect/discover.js");
      items.push(...appItems(flags.app).map((item) => ({ ...item, listed: true })));
    }
    if (items.length === 0) {
      throw new DotError("usage", "no path was given", "name a file; `dot discover` suggests some");
    }
    const session = await open();
    const result = await track(session, items, {
      ...flags,
      linkDirectory: flags["link-dir"],
      allowSecret: flags["allow-secret"],
      profile: flags.for,
    });
    return resultOutput(result, session.dryRun, "Already tracked, and up to date.");
  },
});
