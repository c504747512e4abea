import type { ExitCode } from "../../src/cli/base-command.js";
import { ChezmoiCommand } from "../../src/cli/chezmoi/command.js";
import { targets } from "../../src/cli/chezmoi/flags.js";
import { dryRun } from "../../src/cli/flags.js";
import { resultOutput } from "../../src/views/result.js";
import { untrack } from "../../src/workflows/untrack.js";

export default class ChezmoiForgetCommand extends ChezmoiCommand {
  static override readonly keys = "unlock";
  static override summary = "Stop managing files. They stay in place.";
  static override examples = ["dot forget ~/.vimrc"];
  static override args = { paths: targets };
  static override flags = { "dry-run": dryRun };

  protected async perform(): Promise<ExitCode> {
    const { args } = await this.parse(ChezmoiForgetCommand);
    const [context, repo] = await this.openRepo();
    const result = await untrack(context, { ...args, repo: repo.name });
    return this.show(resultOutput(result, context.dryRun));
  }
}
