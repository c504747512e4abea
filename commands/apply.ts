import { Flags } from "@oclif/core";
import { askDuringApply } from "../src/cli/ask-apply.js";
import { BaseCommand, type ExitCode } from "../src/cli/base-command.js";
import { actions, dryRun, paths, repo } from "../src/cli/flags.js";
import { appliedOutput } from "../src/views/apply.js";
import { resultOutput } from "../src/views/result.js";
import { apply } from "../src/workflows/apply/apply.js";

export default class ApplyCommand extends BaseCommand {
  static override readonly group = "daily";
  static override summary = "Bring the repos' files to disk.";
  static override description =
    "It never deletes a file, and leaves local edits alone without --force; on a terminal it asks about each. Whatever it overwrites is kept for `dot undo`.";
  static override examples = [
    "dot apply",
    "dot apply --dry-run",
    "dot apply --force ~/.vimrc",
    "dot apply --profile work --root /tmp/preview",
  ];
  static override args = { paths };
  static override flags = {
    force: Flags.boolean({ char: "f", summary: "Overwrite local edits too." }),
    actions,
    root: Flags.string({
      summary: "Write every target below this empty directory instead, and record nothing.",
      helpValue: "DIR",
    }),
    profile: Flags.string({
      char: "p",
      summary: "Make this the host's profile; with --root, only preview it.",
      helpValue: "NAME",
    }),
    repo,
    "dry-run": dryRun,
  };

  async run(): Promise<ExitCode> {
    const { args, flags } = await this.parse(ApplyCommand);
    const selection = { paths: args.paths, repo: flags.repo };
    if (flags.root !== undefined) {
      const { applyToRoot } = await import("../src/workflows/apply/root.js");
      const context = await this.open({ profile: flags.profile, dryRun: true });
      const result = await applyToRoot(context, flags.root, selection, flags["dry-run"]);
      return this.show(resultOutput(result, flags["dry-run"]));
    }
    const context = await this.open(flags.profile === undefined ? {} : { profile: null });
    const { force, actions, profile } = flags;
    // A new profile is not stored yet, so an edit would be saved to the old one.
    const how = { offersSave: profile === undefined };
    const ask = this.mayAsk && !context.dryRun ? askDuringApply(context, how) : undefined;
    const options = {
      ...selection,
      force,
      actions,
      profile,
      ask,
      showsConflicts: !this.printsJson,
    };
    return this.show(appliedOutput(await apply(context, options), context.dryRun));
  }
}
