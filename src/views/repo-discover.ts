import { shellPath } from "../model/shell-word.js";
import type { Discovered } from "../workflows/repo/discover.js";
import { printable } from "./format.js";
import type { Screen } from "./output.js";
import { table } from "./table.js";

export async function discoveredReposText(
  screen: Screen,
  found: readonly Discovered[],
): Promise<string> {
  if (found.length === 0) {
    return "No repo in the usual places. `dot repo add <path>` uses one from anywhere.";
  }
  const rows = await table(
    screen,
    ["PATH", "LAYOUT", "FOUND BY", "ADDED AS"],
    found.map(({ path, layout, sign, name }) => [path, layout, sign, name ?? "-"]),
  );
  const lines = found.filter(({ name }) => name === null).map(addLine);
  if (lines.length === 0) return `${rows}\n\nAll are added. \`dot drift\` shows how they stand.`;
  return [rows, "", "To use them, the one that should win last:", ...lines].join("\n");
}

function addLine({ path, method }: Discovered): string {
  return `  dot repo add ${printable(shellPath(path))}${method ? ` --method ${method}` : ""}`;
}
