import { Flags } from "@oclif/core";
import { BaseCommand, type ExitCode } from "../src/cli/base-command.js";
import { pager, paths, preview, repo } from "../src/cli/flags.js";
import { listText, unusedOutput } from "../src/views/list.js";
import { list } from "../src/workflows/list/list.js";

export default class ListCommand extends BaseCommand {
  static override readonly group = "inventory";
  static override summary = "List every managed file.";
  static override examples = [
    "dot list",
    "dot list ~/.config --json",
    "dot list --profile work",
    "dot list --unused",
  ];
  static override args = { paths };
  static override flags = {
    unused: Flags.boolean({ summary: "List the sources that no known host deploys instead." }),
    repo,
    profile: preview,
    pager,
  };

  async run(): Promise<ExitCode> {
    const { args, flags } = await this.parse(ListCommand);
    const context = await this.open({ profile: flags.profile });
    const selection = { paths: args.paths, repo: flags.repo };
    if (flags.unused) {
      const { unusedSources } = await import("../src/workflows/list/unused.js");
      return this.show(unusedOutput(await unusedSources(context, selection)));
    }
    const entries = await list(context, selection);
    return this.show({ json: () => ({ entries }), text: (screen) => listText(screen, entries) });
  }
}
