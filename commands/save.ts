import { Flags } from "@oclif/core";
import { offerToSave } from "../src/cli/ask-save.js";
import { BaseCommand, type ExitCode } from "../src/cli/base-command.js";
import { allowSecret, dryRun, paths, repo, reveal } from "../src/cli/flags.js";
import { resultOutput } from "../src/views/result.js";
import { save } from "../src/workflows/save/save.js";

export default class SaveCommand extends BaseCommand {
  static override readonly group = "daily";
  static override readonly keys = "unlock";
  static override summary = "Keep local edits: bring them into the repo.";
  static override description =
    "An edit to a template's output goes back into the template, and an encrypted file is encrypted again. On a terminal it also offers new and deleted files.";
  static override examples = [
    "dot save",
    "dot save --patch ~/.zshrc",
    "dot save --orphans ~/.config/nvim",
  ];
  static override args = { paths };
  static override flags = {
    force: Flags.boolean({ char: "f", summary: "Keep this side of a conflict." }),
    orphans: Flags.boolean({ summary: "Adopt the unknown files in whole directories too." }),
    encrypt: Flags.boolean({ summary: "Encrypt the named files, and any that hold a secret." }),
    patch: Flags.boolean({
      char: "p",
      summary: "Choose hunk by hunk. The rest stays a local edit.",
      exclusive: ["force", "orphans", "encrypt"],
    }),
    reveal: { ...reveal, summary: "Show secrets in the hunks.", dependsOn: ["patch"] },
    "allow-secret": allowSecret,
    repo,
    "dry-run": dryRun,
  };

  async run(): Promise<ExitCode> {
    const { args, flags } = await this.parse(SaveCommand);
    const context = await this.open();
    const options = { ...flags, paths: args.paths, allowSecret: flags["allow-secret"] };
    if (flags.patch) {
      const { askAboutHunks } = await import("../src/cli/ask-hunk.js");
      const { savePatch } = await import("../src/workflows/save/patch.js");
      const saved = await savePatch(context, { ...options, ask: askAboutHunks("Save") });
      return this.show(resultOutput(saved, context.dryRun, "Nothing was saved."));
    }
    const result = await save(context, {
      ...options,
      offer: this.mayAsk ? offerToSave : undefined,
    });
    return this.show(resultOutput(result, context.dryRun, "Nothing to save."));
  }
}
