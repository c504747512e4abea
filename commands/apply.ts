import { Flags } from "@oclif/core";
import { askDuringApply } from "../src/cli/ask-apply.js";
import { BaseCommand, type ExitCode } from "../src/cli/base-command.js";
import { parseAnswers, promptDefaults, promptFlags } from "../src/cli/chezmoi/prompt-flags.js";
import { actions, dryRun, paths, repo, reveal, variables } from "../src/cli/flags.js";
import { DotError } from "../src/model/errors.js";
import { appliedOutput } from "../src/views/apply.js";
import { resultOutput } from "../src/views/result.js";
import { apply } from "../src/workflows/apply/apply.js";

const ANSWERS = ["var", ...Object.keys(promptFlags)];

export default class ApplyCommand extends BaseCommand {
  static override readonly group = "daily";
  static override readonly keys = "create";
  static override summary = "Bring the repos' files to disk.";
  static override description =
    "It fetches the downloads and secrets that they need, and runs the set-up steps that are due. It never deletes a file, and leaves local edits alone without --force; on a terminal it asks about each. Whatever it overwrites is kept for `dot undo`.";
  static override examples = [
    "dot apply",
    "dot apply --dry-run",
    "dot apply --force ~/.vimrc",
    "dot apply --patch ~/.zshrc",
    "dot apply --profile work --root /tmp/preview",
  ];
  static override args = { paths };
  static override flags = {
    force: Flags.boolean({ char: "f", summary: "Overwrite local edits too." }),
    patch: Flags.boolean({
      summary: "Choose hunk by hunk, also among those that discard a local edit.",
      exclusive: ["force", "root", "profile", ...ANSWERS],
    }),
    reveal: { ...reveal, summary: "Show secrets in the hunks.", dependsOn: ["patch"] },
    refresh: Flags.boolean({
      summary: "Ask the password managers again.",
      exclusive: ["patch", "root"],
    }),
    var: variables,
    ...promptFlags,
    promptDefaults,
    actions,
    root: Flags.string({
      summary: "Write every target below this empty directory instead, and record nothing.",
      helpValue: "DIR",
      exclusive: ANSWERS,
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
    if (/^[.~/]/.test(flags.profile ?? "")) {
      const hint = "-p is --profile here; to choose hunks, write --patch in full";
      throw new DotError("no-such-profile", `${flags.profile} is a path, and no profile`, hint);
    }
    if (flags.root !== undefined) {
      const { applyToRoot } = await import("../src/workflows/apply/root.js");
      const context = await this.open({ profile: flags.profile, dryRun: true });
      const result = await applyToRoot(context, flags.root, selection, flags["dry-run"]);
      return this.show(resultOutput(result, flags["dry-run"]));
    }
    const context = await this.open(flags.profile === undefined ? {} : { profile: null });
    const { force, refresh, actions, profile } = flags;
    if (flags.patch) {
      const { askAboutHunks } = await import("../src/cli/ask-hunk.js");
      const { applyPatch } = await import("../src/workflows/apply/patch.js");
      const options = { ...selection, actions, reveal: flags.reveal, ask: askAboutHunks("Apply") };
      return this.show(
        resultOutput(await applyPatch(context, options), context.dryRun, "Nothing was applied."),
      );
    }
    // A new profile is not stored yet, so an edit would be saved to the old one.
    const how = { offersSave: profile === undefined, takesDefaults: flags.promptDefaults };
    const ask = this.mayAsk && !context.dryRun ? askDuringApply(context, how) : undefined;
    const options = {
      ...selection,
      force,
      refresh,
      variables: await parseAnswers(flags),
      actions,
      profile,
      ask,
      showsConflicts: !this.printsJson,
    };
    return this.show(appliedOutput(await apply(context, options), context.dryRun));
  }
}
