import { BaseCommand, type ExitCode } from "../../src/cli/base-command.js";
import { reposText } from "../../src/views/repos.js";

export default class RepoListCommand extends BaseCommand {
  static override readonly group = "upkeep";
  static override summary = "List the repos, in layering order.";
  static override examples = ["dot repo list", "dot repo list --json"];

  async run(): Promise<ExitCode> {
    await this.parse(RepoListCommand);
    const { repos } = await this.open();
    return this.show({ json: () => ({ repos }), text: (screen) => reposText(screen, repos) });
  }
}
