import { readSettings } from "../../ledger/settings.js";
import type { Path } from "../../model/paths.js";
import type { Repo } from "../../model/repo.js";
import type { Session } from "./session.js";

/** How a checkout stood after its last sync. It is in the ledger, as it must outlive the checkout. */
export interface CheckoutRecord {
  readonly top: Path;
  readonly branch: string | null;
  readonly head: string | null;
  /** The newest commit that the remote was known to have. */
  readonly pushed: string | null;
  /** Without credentials. */
  readonly url: string | null;
}

export function checkoutRecordsKey({ name }: Repo): string {
  return `checkouts of ${name}`;
}

/** The repo's outermost checkout comes first. Submodules have no record. */
export function readCheckoutRecords({ db }: Session, repo: Repo): CheckoutRecord[] {
  return JSON.parse(readSettings(db)[checkoutRecordsKey(repo)] ?? "[]");
}
