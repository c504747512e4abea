import type { Context } from "../../engine/context.js";
import { findHost } from "../../engine/hosts/summaries.js";
import { currentPackages, readPackageSnapshots } from "../../ledger/packages.js";
import { noPackagesError } from "./drift.js";
import {
  chosenManagers,
  explicitlyInstalled,
  type Failure,
  listInstalled,
  type QueryOptions,
} from "./installed.js";

interface PackageRow {
  readonly manager: string;
  readonly name: string;
  readonly version: string | null;
}

export interface PackageInventory {
  readonly packages: readonly PackageRow[];
  readonly failed: readonly Failure[];
}

/** What the managers have now. */
export async function installedPackages(query: QueryOptions = {}): Promise<PackageInventory> {
  const { installed, failed } = await listInstalled(query);
  const packages = [...installed].flatMap(([manager, all]) =>
    explicitlyInstalled(all).map(({ name, version }) => ({
      manager,
      name,
      version: version ?? null,
    })),
  );
  return { packages, failed };
}

/** What a host had when it last saved. */
export function savedPackages(
  context: Context,
  host: string,
  query: QueryOptions,
): PackageInventory {
  const { id, name } = findHost(context, host);
  if (readPackageSnapshots(context.ledger, id).length === 0) throw noPackagesError(name);
  const recorded = currentPackages(context.ledger, id);
  const packages = chosenManagers(query).flatMap((manager) =>
    recorded
      .filter((each) => each.manager === manager)
      .map(({ name, version }) => ({ manager, name, version })),
  );
  return { packages, failed: [] };
}
