import { formatLock, readLock } from "../../downloads/lock.js";
import type { NewPin } from "../../model/download.js";
import type { Change } from "../../model/plan.js";
import type { Context } from "../context.js";
import { planSourceEdits } from "../plan/source-edits.js";
import type { Wanted } from "../wanted/wanted.js";

/** The changes that write new pins into their locks, and drop the pins that no host can use. */
export function planPins(
  { inspector }: Pick<Context, "inspector">,
  { open }: Wanted,
  pins: readonly NewPin[],
): Change[] {
  return open.flatMap(({ repo, contents: { downloads } }) => {
    const added = pins.filter((it) => it.repo === repo.name);
    if (!downloads || added.length === 0) return [];
    const path = downloads.lock;
    const all = new Map(
      [...readLock(path)].filter(([address]) => downloads.mayUse(address.split(" ")[0] ?? "")),
    );
    for (const { address, pin } of added) all.set(address, pin);
    const effects = planSourceEdits(inspector, [{ path, bytes: formatLock(all) }]);
    return effects.length > 0 ? { path, action: "pin", effects, records: [] } : [];
  });
}
