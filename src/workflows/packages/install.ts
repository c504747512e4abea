import type { Context } from "../../engine/context.js";
import { DotError } from "../../model/errors.js";
import { shellWord } from "../../model/shell-word.js";
import { installCommand, runInstall } from "../../packages/install.js";
import type { ManagerName } from "../../packages/package.js";
import { asTyped } from "../../packages/programs.js";
import {
  type PackageDrift,
  type PackageDriftOptions,
  type PackageFinding,
  packageDrift,
} from "./drift.js";

export interface InstallOptions extends Omit<PackageDriftOptions, "host"> {
  /** Whether a user is there to answer sudo or an installer. */
  readonly attended: boolean;
}

export interface InstallStep {
  readonly manager: ManagerName;
  readonly name: string;
  readonly command: readonly string[];
}

export interface InstallPlan extends Omit<PackageDrift, "findings"> {
  readonly steps: readonly InstallStep[];
  /** Missing, but of a manager that cannot install. */
  readonly byHand: readonly PackageFinding[];
  readonly attended: boolean;
}

export interface InstallOutcome extends InstallStep {
  /** Why it is not installed. */
  readonly failure: string | undefined;
}

/** Changes nothing. Only a dry run may look at the plan of a repo that is not trusted. */
export async function planInstall(context: Context, options: InstallOptions): Promise<InstallPlan> {
  const { attended } = options;
  const { findings, ...drift } = await packageDrift(context, options);
  const steps: InstallStep[] = [];
  const byHand: PackageFinding[] = [];
  for (const finding of findings.filter(({ state }) => state === "missing")) {
    const { manager, name } = finding;
    const command = installCommand(manager, finding, attended);
    if (command) steps.push({ manager, name, command });
    else byHand.push(finding);
  }
  const repo = drift.reference?.type === "lists" ? drift.reference.lists.repo : undefined;
  if (repo && !repo.trusted && steps.length > 0) {
    const message = `the repo ${repo.name} is not trusted, and installing a package runs its code`;
    const hint = `look at \`dot packages install --dry-run\`, then run \`dot repo trust ${shellWord(repo.name)}\``;
    if (!context.dryRun) throw new DotError("untrusted", message, hint);
    context.reporter.warn(`${message}: run \`dot repo trust ${shellWord(repo.name)}\` first`);
  }
  return { ...drift, steps, byHand, attended };
}

/** One package at a time, so that one that fails stops no other. No lock is held meanwhile. */
export function installPackages(context: Context, plan: InstallPlan): InstallOutcome[] {
  if (context.dryRun) throw new Error("a dry run tried to install packages");
  return plan.steps.map((step, index) => {
    context.reporter.note(`[${index + 1}/${plan.steps.length}] ${asTyped(step.command)}`);
    return { ...step, failure: runInstall(step.manager, step.command, plan.attended) };
  });
}
