import { Args, Flags } from "@oclif/core";
import { BaseCommand, type ExitCode } from "../src/cli/base-command.js";
import { dryRun, repo } from "../src/cli/flags.js";
import { DotError } from "../src/model/errors.js";
import { rulesOutput } from "../src/views/ignore.js";
import { resultOutput } from "../src/views/result.js";
import { ignore, listRules } from "../src/workflows/ignore.js";

export default class IgnoreCommand extends BaseCommand {
  static override readonly group = "daily";
  static override readonly keys = "unlock";
  static override summary = "Leave files alone: never an orphan, and never tracked.";
  static override description =
    "The rule goes into the repo, in its own layout, so it holds on every host. A managed file that it matches is untracked, and stays in place.";
  static override examples = [
    "dot ignore ~/.config/nvim/lazy-lock.json",
    "dot ignore --pattern '*.log'",
    "dot ignore ~/.config/Code/User/settings.json --key window.zoomLevel",
    "dot ignore --remove ~/.config/nvim/lazy-lock.json",
  ];
  static override args = {
    paths: Args.string({ description: "Files or directories, taken literally.", multiple: true }),
  };
  static override flags = {
    pattern: Flags.string({
      summary: "A pattern, as in a .gitignore in home.",
      helpValue: "PATTERN",
      multiple: true,
      multipleNonGreedy: true,
    }),
    key: Flags.string({
      summary: "Leave only this key of the file to each host.",
      exclusive: ["pattern", "list"],
      helpValue: "KEY",
      multiple: true,
      multipleNonGreedy: true,
    }),
    remove: Flags.boolean({ summary: "Take the rule out again." }),
    list: Flags.boolean({ summary: "List the rules instead.", exclusive: ["pattern", "remove"] }),
    repo: { ...repo, summary: "The repo to keep the rule in." },
    "dry-run": dryRun,
  };

  async run(): Promise<ExitCode> {
    const { args, flags } = await this.parse(IgnoreCommand);
    if (flags.list) return this.show(rulesOutput(await listRules(await this.open(), flags.repo)));
    const [paths, patterns] = [args.paths ?? [], flags.pattern ?? []];
    if (paths.length + patterns.length === 0) {
      throw new DotError(
        "usage",
        "no path was given",
        "name a file, or give --pattern; --list shows the rules",
      );
    }
    const context = await this.open();
    const result = flags.key
      ? await (await import("../src/workflows/ignore-keys.js")).ignoreKeys(context, {
          ...flags,
          paths,
          keys: flags.key,
        })
      : await ignore(context, { ...flags, paths, patterns });
    const idle = flags.remove ? "There is no such rule." : "Ignored already.";
    return this.show(resultOutput(result, context.dryRun, idle));
  }
}
