import { and, eq, isNull } from "drizzle-orm";
import { type Ledger, orm } from "./connection.js";
import { inserter } from "./inserter.js";
import { packageSnapshots, packageSpans } from "./schema/packages.js";

export type PackageSnapshot = typeof packageSnapshots.$inferSelect;
export type PackageSpan = typeof packageSpans.$inferSelect;

export interface RecordedPackage {
  readonly manager: string;
  readonly name: string;
  readonly version: string | null;
  /** When its manager was last recorded. */
  readonly at: number;
}

/** What a host publishes about one manager. It is no more than the host's list in the repo says. */
export interface SharedPackages {
  readonly manager: string;
  readonly at: number;
  readonly names: readonly string[];
}

const insertSpan = inserter(packageSpans);

/** Records all that one manager of one host has. A snapshot older than the last is ignored. */
export function recordPackages(
  ledger: Ledger,
  snapshot: Omit<PackageSnapshot, "firstAt">,
  packages: readonly { readonly name: string; readonly version?: string | undefined }[],
): void {
  const { host, manager, at } = snapshot;
  const record = (): void => {
    const last = readPackageSnapshots(ledger, host).find((each) => each.manager === manager);
    if (last && last.at >= at) return;
    orm(ledger)
      .insert(packageSnapshots)
      .values({ ...snapshot, firstAt: at })
      .onConflictDoUpdate({
        target: [packageSnapshots.host, packageSnapshots.manager],
        set: snapshot,
      })
      .run();
    const fresh = new Map(packages.map(({ name, version }) => [name, version ?? null]));
    for (const { id, name, version } of openSpans(ledger, host, manager)) {
      if (fresh.get(name) === version) fresh.delete(name);
      else orm(ledger).update(packageSpans).set({ until: at }).where(eq(packageSpans.id, id)).run();
    }
    for (const [name, version] of fresh) {
      insertSpan(ledger, { host, manager, name, version, since: at, until: null });
    }
  };
  orm(ledger).transaction(record, { behavior: "immediate" });
}

export function readPackageSnapshots(ledger: Ledger, host: string): PackageSnapshot[] {
  return orm(ledger)
    .select()
    .from(packageSnapshots)
    .where(eq(packageSnapshots.host, host))
    .orderBy(packageSnapshots.manager)
    .all();
}

/** Every package that a host has or once had. */
export function readPackageSpans(ledger: Ledger, host: string): PackageSpan[] {
  return orm(ledger).select().from(packageSpans).where(eq(packageSpans.host, host)).all();
}

/** A host's packages as last recorded, by manager and name. */
export function currentPackages(ledger: Ledger, host: string): RecordedPackage[] {
  return readPackageSnapshots(ledger, host).flatMap(({ manager, at }) =>
    openSpans(ledger, host, manager).map(({ name, version }) => ({ manager, name, version, at })),
  );
}

export function sharedPackages(ledger: Ledger, host: string, repo: string): SharedPackages[] {
  return readPackageSnapshots(ledger, host)
    .filter((snapshot) => snapshot.repo === repo)
    .map(({ manager, at }) => ({
      manager,
      at,
      names: openSpans(ledger, host, manager).map(({ name }) => name),
    }));
}

export function importPackages(
  ledger: Ledger,
  host: string,
  repo: string,
  shared: readonly SharedPackages[],
): void {
  for (const { manager, at, names } of shared) {
    const packages = names.map((name) => ({ name }));
    recordPackages(ledger, { host, manager, at, repo }, packages);
  }
}

export function forgetPackages(ledger: Ledger, host: string): void {
  orm(ledger).delete(packageSpans).where(eq(packageSpans.host, host)).run();
  orm(ledger).delete(packageSnapshots).where(eq(packageSnapshots.host, host)).run();
}

function openSpans(ledger: Ledger, host: string, manager: string): PackageSpan[] {
  const { host: ofHost, manager: ofManager, until, name } = packageSpans;
  return orm(ledger)
    .select()
    .from(packageSpans)
    .where(and(eq(ofHost, host), eq(ofManager, manager), isNull(until)))
    .orderBy(name)
    .all();
}
