import { Flags } from "@oclif/core";
import { offerToSave } from "../src/cli/ask-save.js";
import { BaseCommand, type ExitCode } from "../src/cli/base-command.js";
import { allowSecret, dryRun, paths, repo } from "../src/cli/flags.js";
import { resultOutput } from "../src/views/result.js";
import { save } from "../src/workflows/save/save.js";

export default class SaveCommand extends BaseCommand {
  static override readonly group = "daily";
  static override summary = "Keep local edits: bring them into the repo.";
  static override description =
    "An edit to a template's output goes back into the template, and an encrypted file is encrypted again. On a terminal it also offers new and deleted files.";
  static override examples = ["dot save", "dot save ~/.vimrc", "dot save --orphans ~/.config/nvim"];
  static override args = { paths };
  static override flags = {
    force: Flags.boolean({ char: "f", summary: "Keep this side of a conflict." }),
    orphans: Flags.boolean({ summary: "Adopt the unknown files in whole directories too." }),
    encrypt: Flags.boolean({ summary: "Encrypt the named files, and any that hold a secret." }),
    "allow-secret": allowSecret,
    repo,
    "dry-run": dryRun,
  };

  async run(): Promise<ExitCode> {
    const { args, flags } = await this.parse(SaveCommand);
    const context = await this.open();
    const result = await save(context, {
      ...flags,
      paths: args.paths,
      allowSecret: flags["allow-secret"],
      offer: this.mayAsk ? offerToSave : undefined,
    });
    return this.show(resultOutput(result, context.dryRun, "Nothing to save."));
  }
}
