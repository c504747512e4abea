import { expect } from "vitest";

/** Every test ends with doctor's checks of the ledger: whatever the test did, that is sound. */
export async function checkLedger(machine) {
  if (!machine.exists("~/.local/state/dot/ledger.db")) return;
  expect(await machine.json("doctor --ledger")).toMatchObject({ findings: [] });
}
