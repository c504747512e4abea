import type { InventoryEntry } from "../engine/inventory.js";
import type { Unused } from "../workflows/list/unused.js";
import { STATE_COLOURS } from "./colour.js";
import { count } from "./format.js";
import type { Output, Screen } from "./output.js";
import { table } from "./table.js";

export async function listText(
  screen: Screen,
  entries: readonly InventoryEntry[],
): Promise<string> {
  if (entries.length === 0)
    return "No file is managed here yet. `dot track <file>` starts with one.";
  return table(
    screen,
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
  const text = async (screen: Screen): Promise<string> => {
    if (sources.length === 0) return `Every source is deployed, counting ${known}.`;
    const rows = sources.map(({ source, repo }) => [source, repo]);
    const summary = `${count(sources.length, "source")} unused, counting ${known}.`;
    return `${await table(screen, ["SOURCE", "REPO"], rows)}\n\n${summary} \`dot sync\` fetches other hosts' states.`;
  };
  return { json: () => ({ entries: sources }), text };
}
