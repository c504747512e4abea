import type { Problem } from "../../model/errors.js";
import { queryManagers } from "../../packages/list-installed.js";
import {
  DEFAULT_TIMEOUT,
  type Installed,
  MANAGER_NAMES,
  type ManagerName,
} from "../../packages/package.js";

export interface QueryOptions {
  /** By default, all. */
  readonly managers?: readonly ManagerName[] | undefined;
  /** Seconds that a manager may take to answer. */
  readonly timeout?: number | undefined;
}

export interface Failure extends Problem {
  readonly manager: ManagerName;
}

/** What this machine has. A manager that is in neither field is not here. */
export interface InstalledPackages {
  readonly installed: ReadonlyMap<ManagerName, readonly Installed[]>;
  readonly failed: readonly Failure[];
}

export function chosenManagers({ managers }: QueryOptions): ManagerName[] {
  return MANAGER_NAMES.filter((name) => managers?.includes(name) ?? true);
}

export async function listInstalled(query: QueryOptions): Promise<InstalledPackages> {
  const installed = new Map<ManagerName, readonly Installed[]>();
  const failed: Failure[] = [];
  for (const answer of await queryManagers(
    chosenManagers(query),
    query.timeout ?? DEFAULT_TIMEOUT,
  )) {
    if (answer.type === "answered") installed.set(answer.manager, answer.installed);
    if (answer.type === "failed") failed.push({ manager: answer.manager, ...answer.problem });
  }
  return { installed, failed };
}

export function explicitlyInstalled(installed: readonly Installed[]): Installed[] {
  return installed.filter(({ implicit }) => !implicit);
}
