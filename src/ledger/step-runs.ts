import { eq } from "drizzle-orm";
import type { SetupStep } from "../model/setup.js";
import { type Ledger, orm, statement } from "./connection.js";
import { stepRuns } from "./schema/core.js";

export type StepRun = typeof stepRuns.$inferSelect;

const latest = statement<StepRun>(
  "select * from step_runs where repo = ? and name = ? order by id desc limit 1",
);

export function latestRun(ledger: Ledger, { repo, name }: SetupStep): StepRun | undefined {
  return latest(ledger).get(repo, name);
}

const latestSuccess = statement<StepRun>(
  "select * from step_runs where repo = ? and digest = ? and outcome in ('done', 'marked') order by id desc limit 1",
);

/** The last run of this very job that succeeded, under any step's name. */
export function latestSuccessOf(ledger: Ledger, repo: string, digest: string): StepRun | undefined {
  return latestSuccess(ledger).get(repo, digest);
}

/** Returns the run's id. */
export function addRun(
  ledger: Ledger,
  { repo, name }: SetupStep,
  digest: string,
  outcome: "unfinished" | "marked",
): number {
  const row = { repo, name, digest, outcome, at: Date.now() };
  return orm(ledger).insert(stepRuns).values(row).returning({ id: stepRuns.id }).get().id;
}

export function finishRun(ledger: Ledger, id: number, exit: number, duration: number): void {
  const outcome = exit === 0 ? "done" : "failed";
  orm(ledger).update(stepRuns).set({ outcome, exit, duration }).where(eq(stepRuns.id, id)).run();
}
