import { BaseCommand, type ExitCode } from "../src/cli/base-command.js";
import { repo } from "../src/cli/flags.js";
import { expand } from "../src/system/home.js";
import { pathOutput } from "../src/views/path.js";
import { findPresentRepo, openShell } from "../src/workflows/cd.js";

export default class CdCommand extends BaseCommand {
  static override readonly group = "upkeep";
  static override summary = "Start a shell in the repo.";
  static override description = "Without a terminal, it prints the repo's path.";
  static override examples = ["dot cd", 'cd "$(dot cd --repo work)"'];
  static override flags = { repo: { ...repo, summary: "This repo, and not the first." } };

  async run(): Promise<ExitCode> {
    const { flags } = await this.parse(CdCommand);
    const context = await this.open({ profile: null });
    const found = findPresentRepo(context, flags.repo);
    return this.mayAsk
      ? openShell(context, found)
      : this.show(pathOutput("path", found.path, expand(found.path)));
  }
}
