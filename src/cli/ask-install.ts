import { count } from "../views/format.js";
import { planTable } from "../views/package-install.js";
import type { InstallPlan } from "../workflows/packages/install.js";
import { confirm } from "./prompts.js";
import { terminal } from "./terminal.js";

/** Shows the plan and asks for consent. Without a terminal, only `--yes` gives it. */
export async function agreeToInstall(plan: InstallPlan, yes: boolean): Promise<boolean> {
  if (!yes && !plan.attended) return false;
  terminal.printAside(`${await planTable(terminal.screen(), plan)}\n\n`);
  if (yes) return true;
  return confirm(`Install ${count(plan.steps.length, "package")}?`);
}
