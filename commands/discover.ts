import { Flags } from "@oclif/core";
import { BaseCommand, type ExitCode } from "../src/cli/base-command.js";
import { catalogueText, discoverText } from "../src/views/discover.js";
import { catalogue, discover } from "../src/workflows/discover.js";

export default class DiscoverCommand extends BaseCommand {
  static override readonly group = "inventory";
  static override summary = "Find config files and fonts worth tracking.";
  static override description =
    "It looks where common programs keep their settings, and lists what no repo manages yet. `dot track --app <name>` takes one.";
  static override examples = ["dot discover", "dot discover --all"];
  static override flags = {
    all: Flags.boolean({ summary: "List every program that dot knows, found here or not." }),
  };

  async run(): Promise<ExitCode> {
    const { flags } = await this.parse(DiscoverCommand);
    if (flags.all) {
      const apps = catalogue();
      return this.show({ json: () => ({ apps }), text: (screen) => catalogueText(screen, apps) });
    }
    const apps = await discover(await this.open());
    return this.show({ json: () => ({ apps }), text: (screen) => discoverText(screen, apps) });
  }
}
