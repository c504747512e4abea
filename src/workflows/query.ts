import type { Context } from "../engine/context.js";
import { readAllHosts } from "../engine/hosts/entries.js";
import { knownHosts } from "../engine/hosts/known-hosts.js";
import { type QueryResult, runQuery } from "../ledger/query.js";

export async function query(context: Context, sql: string): Promise<QueryResult> {
  // States need the disk and the repos. A query that names no view with states reads only the
  // ledger, and so works even while a manifest is broken.
  const status = /inventory|hosts/i.test(sql) ? await readAllHosts(context) : undefined;
  const hosts = knownHosts(context).map(({ id, name, self, os, profile, lastSeen }) => {
    const counts = status?.hosts.find((host) => host.id === id)?.counts;
    const files = Object.values(counts ?? {}).reduce((sum, each) => sum + each, 0);
    const drifted = files - (counts?.ok ?? 0);
    const seen = new Date(lastSeen).toISOString();
    return { id, name, self: Number(self), os, profile, last_seen: seen, files, drifted };
  });
  return runQuery(context.ledger, { hosts, inventory: status?.entries ?? [] }, sql);
}
