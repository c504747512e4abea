import { and, eq, isNull } from "drizzle-orm";
import { inserter } from "./inserter.js";
import type { Db } from "./open.js";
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

/** What a host tells others of one manager: no more than its list in the repo does. */
export interface SharedPackages {
  readonly manager: string;
  readonly at: number;
  readonly names: readonly string[];
}

const insertSpan = inserter(packageSpans);

/** Records all that one manager of one host has. A snapshot older than the last is ignored. */
export function recordPackages(
  db: Db,
  snapshot: Omit<PackageSnapshot, "firstAt">,
  packages: readonly { readonly name: string; readonly version?: string | undefined }[],
): void {
  const { host, manager, at } = snapshot;
  const record = (): void => {
    const last = packageSnapshotsOf(db, host).find((each) => each.manager === manager);
    if (last && last.at >= at) return;
    db.insert(packageSnapshots)
      .values({ ...snapshot, firstAt: at })
      .onConflictDoUpdate({
        target: [packageSnapshots.host, packageSnapshots.manager],
        set: snapshot,
      })
      .run();
    const fresh = new Map(packages.map(({ name, version }) => [name, version ?? null]));
    for (const { id, name, version } of openSpans(db, host, manager)) {
      if (fresh.get(name) === version) fresh.delete(name);
      else db.update(packageSpans).set({ until: at }).where(eq(packageSpans.id, id)).run();
    }
    for (const [name, version] of fresh) {
      insertSpan(db, { host, manager, name, version, since: at, until: null });
    }
  };
  db.transaction(record, { behavior: "immediate" });
}

export function packageSnapshotsOf(db: Db, host: string): PackageSnapshot[] {
  return db
    .select()
    .from(packageSnapshots)
    .where(eq(packageSnapshots.host, host))
    .orderBy(packageSnapshots.manager)
    .all();
}

/** Every package that a host has or once had. */
export function packageSpansOf(db: Db, host: string): PackageSpan[] {
  return db.select().from(packageSpans).where(eq(packageSpans.host, host)).all();
}

/** A host's packages as last recorded, by manager and name. */
export function currentPackages(db: Db, host: string): RecordedPackage[] {
  return packageSnapshotsOf(db, host).flatMap(({ manager, at }) =>
    openSpans(db, host, manager).map(({ name, version }) => ({ manager, name, version, at })),
  );
}

export function sharedPackages(db: Db, host: string, repo: string): SharedPackages[] {
  return packageSnapshotsOf(db, host)
    .filter((snapshot) => snapshot.repo === repo)
    .map(({ manager, at }) => ({
      manager,
      at,
      names: openSpans(db, host, manager).map(({ name }) => name),
    }));
}

export function importPackages(
  db: Db,
  host: string,
  repo: string,
  shared: readonly SharedPackages[],
): void {
  for (const { manager, at, names } of shared) {
    const packages = names.map((name) => ({ name }));
    recordPackages(db, { host, manager, at, repo }, packages);
  }
}

export function forgetPackages(db: Db, host: string): void {
  db.delete(packageSpans).where(eq(packageSpans.host, host)).run();
  db.delete(packageSnapshots).where(eq(packageSnapshots.host, host)).run();
}

function openSpans(db: Db, host: string, manager: string): PackageSpan[] {
  const { host: ofHost, manager: ofManager, until, name } = packageSpans;
  return db
    .select()
    .from(packageSpans)
    .where(and(eq(ofHost, host), eq(ofManager, manager), isNull(until)))
    .orderBy(name)
    .all();
}
