import type { InventoryEntry } from "../workflows/inventory.js";
import { STATE_COLOURS } from "./colour.js";
import { table } from "./table.js";

export async function listText(entries: readonly InventoryEntry[]): Promise<string> {
  if (entries.length === 0) return "Nothing is tracked yet. Start with `dot track ~/.vimrc`.";
  return table(
    ["PATH", "STATE", "REPO", "METHOD"],
    entries.map(({ path, state, repo, method }) => [
      path,
      { text: state, colour: STATE_COLOURS[state] },
      repo ?? "",
      method ?? "",
    ]),
  );
}
