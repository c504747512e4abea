import { eq } from "drizzle-orm";
import type { Repo } from "../model/repo.js";
import { type Ledger, orm, statement } from "./connection.js";
import { repos, settings } from "./schema/core.js";

type RepoRow = Omit<Repo, "packages" | "trusted"> & { packages: string | null; trusted: 0 | 1 };

const allSettings = statement<[string, string]>("select key, value from settings");
const allRepos = statement<RepoRow>("select * from repos order by position");

export function readSettings(ledger: Ledger): Record<string, string> {
  return Object.fromEntries(allSettings(ledger).raw().all());
}

export function writeSetting(ledger: Ledger, key: string, value: string | null): void {
  orm(ledger).delete(settings).where(eq(settings.key, key)).run();
  if (value !== null) orm(ledger).insert(settings).values({ key, value }).run();
}

const VARIABLE = "var:";

/** What `dot vars set` can store. */
export type HostValue = string | number | boolean;

/** The setting that holds a variable of this host, as JSON. */
export function variableSetting(name: string): string {
  return VARIABLE + name;
}

export function readHostVariables(ledger: Ledger): Record<string, HostValue> {
  const stored = Object.entries(readSettings(ledger)).filter(([key]) => key.startsWith(VARIABLE));
  return Object.fromEntries(
    stored.map(([key, json]) => [key.slice(VARIABLE.length), JSON.parse(json)]),
  );
}

/** In layering order. */
export function readRepos(ledger: Ledger): Repo[] {
  return allRepos(ledger)
    .all()
    .map((row) => ({
      ...row,
      packages: JSON.parse(row.packages ?? "null"),
      trusted: row.trusted === 1,
    }));
}

export function writeRepo(ledger: Ledger, name: string, repo: Repo | null): void {
  orm(ledger).delete(repos).where(eq(repos.name, name)).run();
  if (repo) orm(ledger).insert(repos).values(repo).run();
}
