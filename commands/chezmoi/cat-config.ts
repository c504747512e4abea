import type { ExitCode } from "../../src/cli/base-command.js";
import { ChezmoiCommand } from "../../src/cli/chezmoi/command.js";
import { output } from "../../src/cli/chezmoi/flags.js";
import { readBytes } from "../../src/system/read.js";
import { contentOutput } from "../../src/views/chezmoi.js";
import { configFileOf } from "../../src/workflows/chezmoi/repo.js";

export default class ChezmoiCatConfigCommand extends ChezmoiCommand {
  static override summary = "Print this host's chezmoi config.";
  static override examples = ["dot cat-config"];
  static override flags = { output };

  protected async perform(): Promise<ExitCode> {
    await this.parse(ChezmoiCatConfigCommand);
    const [, repo] = await this.look();
    return this.show(contentOutput(readBytes(configFileOf(repo))));
  }
}
