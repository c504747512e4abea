import { currentPackages, packageSnapshotsOf } from "../../ledger/packages.js";
import { findHost } from "../hosts/hosts.js";
import type { Session } from "../session/session.js";
import { type Asking, chosen, type Failure, onPurpose, takeStock } from "./asking.js";
import { nothingFrom } from "./drift.js";

export interface PackageRow {
  readonly manager: string;
  readonly name: string;
  readonly version: string | null;
}

export interface PackageInventory {
  readonly packages: readonly PackageRow[];
  readonly failed: readonly Failure[];
}

/** What the managers have now. */
export async function installedPackages(asking: Asking = {}): Promise<PackageInventory> {
  const { installed, failed } = await takeStock(asking);
  const packages = [...installed].flatMap(([manager, all]) =>
    onPurpose(all).map(({ name, version }) => ({ manager, name, version: version ?? null })),
  );
  return { packages, failed };
}

/** What a host had when it last saved. */
export function savedPackages(session: Session, host: string, asking: Asking): PackageInventory {
  const { id, name } = findHost(session, host);
  if (packageSnapshotsOf(session.db, id).length === 0) throw nothingFrom(name);
  const recorded = currentPackages(session.db, id);
  const packages = chosen(asking).flatMap((manager) =>
    recorded
      .filter((each) => each.manager === manager)
      .map(({ name, version }) => ({ manager, name, version })),
  );
  return { packages, failed: [] };
}
