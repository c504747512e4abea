import type { LoggedOperation } from "../workflows/log.js";
import { localTime } from "./format.js";
import type { Screen } from "./output.js";
import { table } from "./table.js";

const LONGEST_COMMAND = 60;

export async function logText(
  screen: Screen,
  operations: readonly LoggedOperation[],
): Promise<string> {
  if (operations.length === 0) return "No operation yet.";
  return table(
    screen,
    ["ID", "WHEN", "COMMAND", "CHANGES"],
    operations.map((operation) => [
      String(operation.id),
      localTime(Date.parse(operation.at)),
      operation.typed.length > LONGEST_COMMAND
        ? `${operation.typed.slice(0, LONGEST_COMMAND - 1)}…`
        : operation.typed,
      summarise(operation),
    ]),
  );
}

function summarise({ changes: [first, ...rest], undoes, undone }: LoggedOperation): string {
  const what = first
    ? `${first.action} ${first.path}${rest.length > 0 ? ` and ${rest.length} more` : ""}`
    : "";
  return [what, undoes === null ? "" : `(undoes ${undoes})`, undone ? "(undone)" : ""]
    .filter(Boolean)
    .join(" ");
}
