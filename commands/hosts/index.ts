import { BaseCommand, type ExitCode } from "../../src/cli/base-command.js";
import { hostJson, hostsText } from "../../src/views/hosts.js";
import { listHosts } from "../../src/workflows/hosts/list.js";

export default class HostsCommand extends BaseCommand {
  static override readonly group = "inventory";
  static override summary = "List the machines, and how each stands.";
  static override description =
    "It works offline, from what `dot sync` or `dot hosts import` last brought.";
  static override examples = ["dot hosts", "dot hosts --json"];

  async run(): Promise<ExitCode> {
    await this.parse(HostsCommand);
    const hosts = await listHosts(await this.open());
    return this.show({
      json: () => ({ hosts: hosts.map(hostJson) }),
      text: (screen) => hostsText(screen, hosts),
    });
  }
}
