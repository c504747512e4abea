import { type Answer, runQuery } from "../../ledger/query.js";
import { fleet } from "../hosts/fleet.js";
import { knownHosts } from "../hosts/other-hosts.js";
import type { Session } from "../session/session.js";

export async function query(session: Session, sql: string): Promise<Answer> {
  // States need the disk and the repos. A query that cannot be about them asks the ledger alone,
  // and so works even while a manifest is broken.
  const surveyed = /inventory|hosts/i.test(sql) ? await fleet(session) : undefined;
  const hosts = knownHosts(session).map(({ id, name, self, os, profile, lastSeen }) => {
    const counts = surveyed?.hosts.find((host) => host.id === id)?.counts;
    const files = Object.values(counts ?? {}).reduce((sum, each) => sum + each, 0);
    const drifted = files - (counts?.ok ?? 0);
    const seen = new Date(lastSeen).toISOString();
    return { id, name, self: Number(self), os, profile, last_seen: seen, files, drifted };
  });
  return runQuery(session.db, { hosts, inventory: surveyed?.entries ?? [] }, sql);
}
