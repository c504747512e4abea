import type { ExitCode } from "../../src/cli/base-command.js";
import { ChezmoiCommand } from "../../src/cli/chezmoi/command.js";
import { output, targets } from "../../src/cli/chezmoi/flags.js";
import { contentOutput } from "../../src/views/chezmoi.js";
import { cat } from "../../src/workflows/chezmoi/targets.js";

export default class ChezmoiCatCommand extends ChezmoiCommand {
  static override readonly keys = "unlock";
  static override summary = "Print what the repo has for files, links or scripts.";
  static override description = "Secrets are fetched, and printed as they are.";
  static override examples = ["dot cat ~/.gitconfig"];
  static override args = { paths: targets };
  static override flags = { output };

  protected async perform(): Promise<ExitCode> {
    const { args } = await this.parse(ChezmoiCatCommand);
    return this.show(contentOutput(await cat(...(await this.view()), args.paths)));
  }
}
