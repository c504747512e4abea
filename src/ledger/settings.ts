import { eq } from "drizzle-orm";
import type { HostValue } from "../model/question.js";
import type { Repo } from "../model/repo.js";
import { encrypt, tryDecrypt } from "./cipher.js";
import { type Ledger, orm, statement } from "./connection.js";
import { forgetFetchedSecrets } from "./fetched-secrets.js";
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

/** The setting that holds a variable of this host. */
export function variableSetting(name: string): string {
  return VARIABLE + name;
}

/** A variable's setting is JSON. Encrypting a secret needs a write transaction. */
export function encodeVariable(value: HostValue, isSecret: boolean): string {
  const json = JSON.stringify(value);
  return isSecret
    ? JSON.stringify({ secret: encrypt(Buffer.from(json)).toString("base64") })
    : json;
}

/** A secret whose key is lost counts as not set. */
function decodeVariable(json: string): HostValue | undefined {
  const value: HostValue | { secret: string } = JSON.parse(json);
  if (typeof value !== "object") return value;
  const plain = tryDecrypt(Buffer.from(value.secret, "base64"));
  return plain && JSON.parse(plain.toString());
}

export function readHostVariables(ledger: Ledger): Record<string, HostValue> {
  const stored = Object.entries(readSettings(ledger)).filter(([key]) => key.startsWith(VARIABLE));
  return Object.fromEntries(
    stored.flatMap(([key, json]) => {
      const value = decodeVariable(json);
      return value === undefined ? [] : [[key.slice(VARIABLE.length), value]];
    }),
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
  else forgetFetchedSecrets(ledger, name);
}
