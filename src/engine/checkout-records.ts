import type { Ledger } from "../ledger/ledger.js";
import { readSettings } from "../ledger/settings.js";
import type { Path } from "../model/paths.js";
import type { Repo } from "../model/repo.js";

/**
 * The state of a checkout after its last sync. The ledger stores it, because it must outlive the
 * checkout.
 */
export interface CheckoutRecord {
  readonly top: Path;
  readonly branch: string | null;
  readonly head: string | null;
  /** The newest commit that the remote was known to have. */
  readonly pushed: string | null;
  /** The remote's URL, without credentials. */
  readonly url: string | null;
}

export function checkoutRecordsKey({ name }: Repo): string {
  return `checkouts of ${name}`;
}

/** The repo's outermost checkout comes first. Submodules have no record. */
export function readCheckoutRecords(ledger: Ledger, repo: Repo): CheckoutRecord[] {
  return JSON.parse(readSettings(ledger)[checkoutRecordsKey(repo)] ?? "[]");
}
