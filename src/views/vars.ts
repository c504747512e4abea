import type { Result } from "../model/plan.js";
import type { ListedVariable } from "../workflows/vars.js";
import type { Output, Screen } from "./output.js";
import { resultOutput } from "./result.js";
import { table } from "./table.js";

/** A longer list or map is cut. `--json` has all of it. */
const MAX_SHOWN = 100;

export async function varsText(screen: Screen, vars: readonly ListedVariable[]): Promise<string> {
  if (vars.length === 0)
    return "No repo here has templates. `dot track --template <file>` makes one.";
  const hasSeveralRepos = new Set(vars.map(({ repo }) => repo)).size > 1;
  const rows = vars.map((it) => [
    it.name,
    valueText(it),
    it.from,
    ...(hasSeveralRepos ? [it.repo ?? ""] : []),
  ]);
  return table(screen, ["NAME", "VALUE", "FROM", ...(hasSeveralRepos ? ["REPO"] : [])], rows);
}

function valueText({ value, command, error }: ListedVariable): string {
  if (error) return `(${error.message})`;
  if (command !== null) return `$(${command})`;
  if (typeof value === "string") return value;
  const json = JSON.stringify(value);
  return json.length > MAX_SHOWN ? `${json.slice(0, MAX_SHOWN)}…` : json;
}

/** The result of `vars set` or `vars unset`. `state` says how the variable stands afterwards. */
export function storedOutput(result: Result, dryRun: boolean, state: string): Output {
  const output = resultOutput(result, dryRun);
  if (dryRun) return output;
  const next = result.changes.length > 0 ? " `dot apply` writes the files that use it." : "";
  return { ...output, text: () => `${state} on this host.${next}` };
}
