import type { Ledger } from "../../ledger/ledger.js";
import { readSecretValues } from "../../ledger/secret-values.js";
import { restoreTargetValues } from "../../secrets/known-values.js";

export type SecretSearch = typeof import("../../secrets/detect.js");

const restored = new WeakSet<Ledger>();

function restoreValues(ledger: Ledger): void {
  if (restored.has(ledger)) return;
  for (const [path, { ever, present }] of readSecretValues(ledger))
    restoreTargetValues(path, ever, present);
  restored.add(ledger);
}

/** The search for secrets in content. It knows the values of earlier runs too. */
export function secretSearch(ledger: Ledger): Promise<SecretSearch> {
  restoreValues(ledger);
  return import("../../secrets/detect.js");
}
