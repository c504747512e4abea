import { Args } from "@oclif/core";
import { askDuringApply } from "../src/cli/ask-apply.js";
import { BaseCommand, type ExitCode } from "../src/cli/base-command.js";
import { openEditor } from "../src/cli/editor.js";
import { actions, dryRun, repo } from "../src/cli/flags.js";
import { appliedOutput } from "../src/views/apply.js";
import { edit } from "../src/workflows/edit/edit.js";

export default class EditCommand extends BaseCommand {
  static override readonly group = "upkeep";
  static override readonly keys = "unlock";
  static override summary = "Edit a file's source, or the manifest, and apply it.";
  static override description =
    "It opens $VISUAL or $EDITOR. An encrypted file is opened as plain text, in a private temporary copy.";
  static override examples = ["dot edit ~/.gitconfig", "dot edit", "dot edit --repo work"];
  static override args = {
    file: Args.string({ description: "A managed file; without one, the manifest." }),
  };
  static override flags = {
    actions,
    repo,
    "dry-run": dryRun,
  };

  async run(): Promise<ExitCode> {
    const { args, flags } = await this.parse(EditCommand);
    const context = await this.open();
    const ask =
      this.mayAsk && !context.dryRun ? askDuringApply(context, { offersTrust: false }) : undefined;
    const options = {
      file: args.file,
      repo: flags.repo,
      actions: flags.actions,
      ask,
      showsConflicts: !this.printsJson,
      editor: openEditor,
    };
    return this.show(appliedOutput(await edit(context, options), context.dryRun));
  }
}
