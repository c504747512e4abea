import { command } from "../../src/cli/command.js";
import { changing, Flags, repo } from "../../src/cli/flags.js";
import { from, manager, timeout } from "../../src/cli/package-flags.js";
import { agreeToInstall, installedOutput, plannedOutput } from "../../src/views/package-install.js";
import { terminal } from "../../src/views/terminal.js";
import { installPackages, planInstall } from "../../src/workflows/packages/install.js";

export default command({
  group: "inventory",
  summary: "Install the listed packages that are missing here.",
  description:
    "It shows its plan and asks first, carries on past a failure, and never uninstalls. The repo must be trusted. `dot undo` does not reverse it.",
  examples: ["dot packages install", "dot packages install --from laptop --manager npm --yes"],
  flags: {
    yes: Flags.boolean({ char: "y", summary: "Do not ask." }),
    from,
    manager,
    timeout,
    repo,
    ...changing,
  },
  async run({ flags, open }) {
    const session = await open();
    const attended = terminal.isInteractive() && !flags.json;
    const plan = await planInstall(session, { ...flags, managers: flags.manager, attended });
    const goesAhead =
      !session.dryRun && plan.steps.length > 0 && (await agreeToInstall(plan, flags.yes));
    return goesAhead
      ? installedOutput(plan, installPackages(session, plan))
      : plannedOutput(plan, session.dryRun);
  },
});
