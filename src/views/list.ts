import type { InventoryEntry } from "../workflows/inspect/inventory.js";
import type { Unused } from "../workflows/inspect/unused.js";
import { STATE_COLOURS } from "./colour.js";
import type { Output } from "./output.js";
import { table } from "./table.js";
import { count } from "./words.js";

export async function listText(entries: readonly InventoryEntry[]): Promise<string> {
  if (entries.length === 0)
    return "No file is managed here yet. `dot track <file>` starts with one.";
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

export function unusedOutput({ sources, hosts }: Unused): Output {
  const known = count(hosts, "known host");
  const text = async (): Promise<string> => {
    if (sources.length === 0) return `Every source is deployed, counting ${known}.`;
    const rows = sources.map(({ source, repo }) => [source, repo]);
    const summary = `${count(sources.length, "source")} unused, counting ${known}.`;
    return `${await table(["SOURCE", "REPO"], rows)}\n\n${summary} \`dot sync\` brings news of others.`;
  };
  return { json: () => ({ entries: sources }), text };
}
