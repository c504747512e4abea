import { BaseCommand, type ExitCode } from "../../src/cli/base-command.js";
import { discoveredReposText } from "../../src/views/repo-discover.js";
import { discoverRepos } from "../../src/workflows/repo/discover.js";

export default class RepoDiscoverCommand extends BaseCommand {
  static override readonly group = "upkeep";
  static override summary = "Find repos of dotfiles on this machine.";
  static override description =
    "It looks for ~/src/*dotfiles* and the like, follows other tools' configs and the links in home, and prints the command that adds each. It changes nothing.";
  static override examples = ["dot repo discover", "dot repo discover --json"];

  async run(): Promise<ExitCode> {
    await this.parse(RepoDiscoverCommand);
    const repos = await discoverRepos(await this.open({ dryRun: true }));
    return this.show({
      json: () => ({ repos }),
      text: (screen) => discoveredReposText(screen, repos),
    });
  }
}
