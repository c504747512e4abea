import Database from "better-sqlite3";
import { expect } from "vitest";

/** Every test ends with this: whatever it did, the ledger is sound. */
export function checkLedger(machine) {
  if (!machine.exists("~/.local/state/dot/ledger.db")) return;
  const db = new Database(machine.path("~/.local/state/dot/ledger.db"));
  expect(db.pragma("integrity_check", { simple: true })).toBe("ok");
  db.close();
}
