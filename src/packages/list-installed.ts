import { type Problem, toProblem } from "../model/errors.js";
import { byName, isWellFormed, keyOf, MANAGERS } from "./managers.js";
import type { Installed, ManagerName, ManagerOutput, RunManager } from "./package.js";
import { capture, failed, findProgram } from "./programs.js";

/** A manager's packages or its error. A failure must never be read as an empty list. */
export type ManagerResult = { readonly manager: ManagerName } & (
  | { readonly type: "answered"; readonly installed: readonly Installed[] }
  | { readonly type: "absent" }
  | { readonly type: "failed"; readonly problem: Problem }
);

/** Queries the managers in parallel. Managers that need the same command share one run of it. */
export function queryManagers(
  managers: readonly ManagerName[],
  seconds: number,
): Promise<ManagerResult[]> {
  const runs = new Map<string, Promise<ManagerOutput>>();
  const runFor =
    (manager: ManagerName): RunManager =>
    async (command, excused) => {
      const key = command.join(" ");
      const running = runs.get(key) ?? capture(MANAGERS[manager], command, seconds);
      runs.set(key, running);
      const output = await running;
      if (output.status === 0 || excused?.(output)) return output.stdout;
      throw failed(command, `exited with ${output.status}${gist(output.stderr)}`);
    };
  return Promise.all(managers.map((manager) => listWith(manager, runFor(manager))));
}

async function listWith(manager: ManagerName, run: RunManager): Promise<ManagerResult> {
  const { program, list } = MANAGERS[manager];
  try {
    const found = program && !findProgram(program) ? undefined : await list(run);
    if (!found) return { manager, type: "absent" };
    return { manager, type: "answered", installed: tidy(manager, found) };
  } catch (error) {
    return { manager, type: "failed", problem: toProblem(error) };
  }
}

/** Sorted, one for each name, and only what a list can hold. */
function tidy(manager: ManagerName, found: readonly Installed[]): Installed[] {
  const unique = new Map<string, Installed>();
  for (const candidate of found) {
    const each = isWellFormed(manager, candidate) ? candidate : { ...candidate, from: undefined };
    const key = keyOf(manager, each.name);
    const first = unique.get(key);
    if (isWellFormed(manager, each) && (!first || (first.implicit && !each.unexplained)))
      unique.set(key, each);
  }
  return [...unique.values()].sort(byName);
}

function gist(stderr: string): string {
  const lines = stderr.split("\n").filter((line) => line.trim() !== "");
  const line = lines.find((text) => /error|^E: /i.test(text)) ?? lines.at(-1);
  return line ? `: ${line.trim().slice(0, 200)}` : "";
}
