import { BaseCommand, type ExitCode } from "../../src/cli/base-command.js";
import { preview, repo, reveal } from "../../src/cli/flags.js";
import { varsText } from "../../src/views/vars.js";
import { listVars } from "../../src/workflows/vars.js";

export default class VarsCommand extends BaseCommand {
  static override readonly group = "inventory";
  static override summary = "List the templates' variables, and where each comes from.";
  static override description =
    "A variable that a command gives is shown with that command. Secrets are masked.";
  static override examples = [
    "dot vars",
    "dot vars --profile work",
    "dot vars set email me@example.org",
  ];
  static override flags = { reveal, repo, profile: preview };

  async run(): Promise<ExitCode> {
    const { flags } = await this.parse(VarsCommand);
    const vars = await listVars(await this.open({ profile: flags.profile }), flags);
    return this.show({ json: () => ({ vars }), text: (screen) => varsText(screen, vars) });
  }
}
