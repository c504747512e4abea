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
    found.map((it) => [it.path, it.foreignTool ?? it.layout, it.sign, it.name ?? "-"]),
  );
  const lines = found.filter(({ name, foreignTool }) => !name && !foreignTool).map(addLine);
  const notes = foreignNotes(found);
  if (lines.length + notes.length === 0)
    return `${rows}\n\nAll are added. \`dot drift\` shows how they stand.`;
  const heading =
    lines.length === 1 ? "To use it:" : "To use them (where two have one file, the later wins):";
  const adding = lines.length > 0 ? [heading, ...lines] : [];
  return [rows, "", ...notes, ...adding].join("\n");
}

/** A line for each repo that belongs to a tool which dot cannot read. */
export function foreignNotes(found: readonly Discovered[]): string[] {
  return found.flatMap(({ path, foreignTool }) =>
    foreignTool
      ? `${printable(path)} belongs to ${foreignTool}, which dot cannot read. \`dot track <file>\` starts a repo beside it.`
      : [],
  );
}

function addLine({ path, method }: Discovered): string {
  return `  dot repo add ${printable(shellPath(path))}${method ? ` --method ${method}` : ""}`;
}
