import { Flags } from "@oclif/core";
import { BaseCommand, type ExitCode } from "../src/cli/base-command.js";
import { pager } from "../src/cli/flags.js";
import { catalogueText, discoverText, unmanagedText } from "../src/views/discover.js";
import { catalogue, discover } from "../src/workflows/discover/discover.js";

export default class DiscoverCommand extends BaseCommand {
  static override readonly group = "inventory";
  static override summary = "Find config files and fonts worth tracking.";
  static override description =
    "It looks where common programs keep their settings, follows what shell, git, tmux and ssh configs include, and lists what no repo manages yet. `dot track --app <name>` takes one.";
  static override examples = ["dot discover", "dot discover --unmanaged", "dot discover --all"];
  static override flags = {
    all: Flags.boolean({ summary: "List every program that dot knows, found here or not." }),
    unmanaged: Flags.boolean({
      summary: "List every dotfile that no repo has instead.",
      exclusive: ["all"],
    }),
    pager,
  };

  async run(): Promise<ExitCode> {
    const { flags } = await this.parse(DiscoverCommand);
    if (flags.all) {
      const apps = catalogue();
      return this.show({ json: () => ({ apps }), text: (screen) => catalogueText(screen, apps) });
    }
    if (flags.unmanaged) {
      const { listUnmanaged } = await import("../src/workflows/discover/unmanaged.js");
      const entries = await listUnmanaged(await this.open());
      return this.show({
        json: () => ({ entries }),
        text: (screen) => unmanagedText(screen, entries),
      });
    }
    const apps = await discover(await this.open());
    return this.show({ json: () => ({ apps }), text: (screen) => discoverText(screen, apps) });
  }
}
