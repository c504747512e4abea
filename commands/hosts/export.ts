import { BaseCommand, type ExitCode } from "../../src/cli/base-command.js";
import { repo } from "../../src/cli/flags.js";
import { exportHost } from "../../src/workflows/hosts/export.js";

export default class HostsExportCommand extends BaseCommand {
  static override readonly group = "inventory";
  static override summary = "Print this host's state, for `dot hosts import` on another.";
  static override description =
    "It holds what `dot sync` would publish, for every repo, and is always JSON.";
  static override examples = [
    "ssh server dot hosts export | dot hosts import -",
    "dot hosts export --repo main > ~/Dropbox/hosts/laptop.json",
  ];
  static override flags = { repo };

  async run(): Promise<ExitCode> {
    const { flags } = await this.parse(HostsExportCommand);
    const state = await exportHost(await this.open({ profile: null }), flags.repo);
    return this.show({ text: () => state });
  }
}
