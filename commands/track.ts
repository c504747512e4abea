import { Args, Flags } from "@oclif/core";
import { BaseCommand, type ExitCode } from "../src/cli/base-command.js";
import { allowSecret, dryRun, repo } from "../src/cli/flags.js";
import { DotError } from "../src/model/errors.js";
import { FORMAT_NAMES } from "../src/model/part.js";
import { METHODS } from "../src/model/repo.js";
import { readStdin } from "../src/system/stdio.js";
import { resultOutput } from "../src/views/result.js";
import type { TrackItem } from "../src/workflows/track/item.js";
import { track } from "../src/workflows/track/track.js";

export default class TrackCommand extends BaseCommand {
  static override readonly group = "daily";
  static override readonly keys = "unlock";
  static override summary = "Start managing files: copy them into a repo and record them.";
  static override description =
    "A directory is tracked whole, so a file that appears in it later is an orphan; the caches and state of known programs are left out. Tracking a file again with other options converts it.";
  static override examples = [
    "dot track ~/.vimrc ~/.config/nvim",
    "dot track --method symlink --link-dir ~/.config/fish",
    "dot track --encrypt ~/.netrc",
    "dot track --for work ~/.gitconfig",
    "dot track ~/.claude.json --key theme",
    "dot track --block ~/.bashrc",
    "dot track --app vscode",
    "yadm list -a | dot track --stdin",
  ];
  static override args = {
    paths: Args.string({ description: "Files, links or directories.", multiple: true }),
  };
  static override flags = {
    method: Flags.option({ summary: "How to deploy them.", options: METHODS })(),
    "link-dir": Flags.boolean({
      summary: "Link a directory itself, not each file in it.",
      exclusive: ["template", "encrypt", "for"],
    }),
    template: Flags.boolean({ summary: "Store them as templates." }),
    encrypt: Flags.boolean({ summary: "Store them encrypted, with age." }),
    key: Flags.string({
      summary: "Manage only this key of a settings file.",
      exclusive: ["block", "create-only", "link-dir", "app"],
      helpValue: "KEY",
      multiple: true,
      multipleNonGreedy: true,
    }),
    block: Flags.boolean({
      summary: "Manage only one marked block in the file.",
      exclusive: ["create-only", "link-dir", "app"],
    }),
    "create-only": Flags.boolean({
      summary: "Write the file where it is absent, and never compare it.",
      exclusive: ["link-dir"],
    }),
    exact: Flags.boolean({ summary: "In a chezmoi repo, make a directory `exact_`." }),
    format: Flags.option({
      summary: "The format of a settings file, if dot cannot tell it.",
      options: FORMAT_NAMES,
    })(),
    "allow-secret": allowSecret,
    for: Flags.string({ summary: "Store them as this profile's variants.", helpValue: "PROFILE" }),
    app: Flags.string({
      summary: "Track the files of an application that `dot discover` knows.",
      helpValue: "NAME",
      multiple: true,
      multipleNonGreedy: true,
    }),
    stdin: Flags.boolean({ summary: "Read paths from standard input, one a line." }),
    everything: Flags.boolean({ summary: "Take a known program's caches and state too." }),
    force: Flags.boolean({
      char: "f",
      summary: "Replace the repo's version, or take a very large directory.",
    }),
    repo: { ...repo, summary: "The repo to put them in." },
    "dry-run": dryRun,
  };

  async run(): Promise<ExitCode> {
    const { args, flags } = await this.parse(TrackCommand);
    const items: TrackItem[] = (args.paths ?? []).map((path) => ({ path }));
    if (flags.stdin) {
      const { listedItems } = await import("../src/workflows/track/path-list.js");
      items.push(...listedItems((await readStdin()) ?? Buffer.alloc(0)));
    }
    if (flags.app) {
      const { appItems } = await import("../src/workflows/discover/discover.js");
      items.push(...appItems(flags.app).map((item) => ({ ...item, listed: true })));
    }
    if (items.length === 0) {
      throw new DotError("usage", "no path was given", "name a file; `dot discover` suggests some");
    }
    const context = await this.open();
    const result = await track(context, items, {
      ...flags,
      linkDirectory: flags["link-dir"],
      allowSecret: flags["allow-secret"],
      profile: flags.for,
      keys: flags.key,
      createOnly: flags["create-only"],
    });
    return this.show(resultOutput(result, context.dryRun, "Already tracked, and up to date."));
  }
}
