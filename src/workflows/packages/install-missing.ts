import type { Context } from "../../engine/context.js";
import { toProblem } from "../../model/errors.js";
import { NO_CHANGES, type ReportedChange, type Result, type Skip } from "../../model/plan.js";
import { type InstallPlan, installPackages, planInstall } from "./install.js";

export interface PackageConsent {
  /** Whether a user is there to answer sudo or an installer. */
  readonly attended: boolean;
  agrees(plan: InstallPlan): Promise<boolean>;
}

/** Installs the listed packages as one part of setting a host up. No failure here stops the rest. */
export async function installMissing(context: Context, consent: PackageConsent): Promise<Result> {
  const path = "~";
  let plan: InstallPlan;
  try {
    plan = await planInstall(context, { attended: consent.attended });
  } catch (error) {
    const { message, hint } = toProblem(error);
    const reason = `no packages were installed: ${message}`;
    return { ...NO_CHANGES, skipped: [{ path, reason, hint, expected: true }] };
  }
  for (const { message } of plan.failed) context.reporter.warn(message);
  if (plan.steps.length === 0 || !(context.dryRun || (await consent.agrees(plan))))
    return NO_CHANGES;

  const changes: ReportedChange[] = [];
  const skipped: Skip[] = [];
  const outcomes = context.dryRun
    ? plan.steps.map((step) => ({ ...step, failure: undefined }))
    : installPackages(context, plan);
  for (const { manager, name, failure } of outcomes) {
    const reason = `the ${manager} package ${name} was not installed (${failure})`;
    if (failure) skipped.push({ path, reason, hint: "`dot packages install` tries it again" });
    else changes.push({ type: "run", path, action: `install ${manager}:${name}` });
  }
  return { operation: null, changes, skipped };
}
