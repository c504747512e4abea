import type { Context } from "../../engine/context.js";
import { type InventoryEntry, toInventory } from "../../engine/inventory.js";
import { readStatus, type Selection } from "../../engine/status/read-status.js";
import { warnOfUnknown } from "../../engine/wanted/open-repos.js";

/** Everything that is managed on this host, leftovers included. */
export async function list(context: Context, selection: Selection = {}): Promise<InventoryEntry[]> {
  const { findings, wanted } = await readStatus(context, { ...selection, orphans: false });
  warnOfUnknown(context.reporter, wanted.open);
  return toInventory(context, findings);
}
