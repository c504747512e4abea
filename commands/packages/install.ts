import { Flags } from "@oclif/core";
import { agreeToInstall } from "../../src/cli/ask-install.js";
import { BaseCommand, type ExitCode } from "../../src/cli/base-command.js";
import { dryRun, repo } from "../../src/cli/flags.js";
import { from, manager, timeout } from "../../src/cli/package-flags.js";
import { installedOutput, plannedOutput } from "../../src/views/package-install.js";
import { installPackages, planInstall } from "../../src/workflows/packages/install.js";

export default class PackagesInstallCommand extends BaseCommand {
  static override readonly group = "inventory";
  static override summary = "Install the listed packages that are missing here.";
  static override description =
    "It shows its plan and asks first, carries on past a failure, and never uninstalls. The repo must be trusted. `dot undo` does not reverse it.";
  static override examples = [
    "dot packages install",
    "dot packages install --from laptop --manager npm --yes",
  ];
  static override flags = {
    yes: Flags.boolean({ char: "y", summary: "Do not ask." }),
    from,
    manager,
    timeout,
    repo,
    "dry-run": dryRun,
  };

  async run(): Promise<ExitCode> {
    const { flags } = await this.parse(PackagesInstallCommand);
    const context = await this.open();
    const attended = this.mayAsk;
    const plan = await planInstall(context, { ...flags, managers: flags.manager, attended });
    const goesAhead =
      !context.dryRun && plan.steps.length > 0 && (await agreeToInstall(plan, flags.yes));
    return this.show(
      goesAhead
        ? installedOutput(plan, installPackages(context, plan))
        : plannedOutput(plan, context.dryRun),
    );
  }
}
