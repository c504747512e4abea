import { BaseCommand, type ExitCode } from "../../src/cli/base-command.js";
import DotHelp from "../../src/cli/help.js";
import { loadOclifConfig } from "../../src/cli/oclif-config.js";

export default class ChezmoiHelpCommand extends BaseCommand {
  static override readonly group = "upkeep";
  static override summary = "Run one of chezmoi's commands.";
  static override description =
    "Where all repos are chezmoi's, the word `chezmoi` can be left out. Beside other repos, it says which meaning you want.";
  static override examples = ["dot chezmoi update", "dot chezmoi managed"];

  async run(): Promise<ExitCode> {
    await this.parse(ChezmoiHelpCommand);
    await new DotHelp(await loadOclifConfig()).showFor(["chezmoi"]);
    return 0;
  }
}
