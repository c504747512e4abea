import * as v from "valibot";
import { asPath } from "../model/paths.js";
import { LAYOUT_NAMES, METHODS } from "../model/repo.js";
import { writeOwnFile } from "../system/files.js";
import { places } from "../system/places.js";
import { exists, readText } from "../system/read.js";
import { driver, type Ledger } from "./connection.js";
import { readRepos, readSettings, writeRepo, writeSetting } from "./settings.js";

// A JSON copy of what dot needs to rebuild a lost ledger: this host's identity, and its repos.

const StoredPath = v.pipe(v.string(), v.transform(asPath));

const HostBackup = v.object({
  format: v.literal(1),
  settings: v.record(v.string(), v.string()),
  repos: v.array(
    v.object({
      name: v.string(),
      path: StoredPath,
      target: StoredPath,
      layout: v.picklist(LAYOUT_NAMES),
      method: v.nullable(v.picklist(METHODS)),
      config: v.nullable(StoredPath),
      packages: v.nullable(v.array(v.string())),
      profile: v.nullable(v.string()),
      trusted: v.boolean(),
      position: v.number(),
    }),
  ),
});

/**
 * The copy is written under the write lock, so that an older state never overwrites a newer one.
 */
export function writeHostBackup(ledger: Ledger): void {
  const write = (): void => writeOwnFile(places().hostBackup, Buffer.from(backupText(ledger)));
  driver(ledger).transaction(write).immediate();
}

export function isHostBackupCurrent(ledger: Ledger): boolean {
  return exists(places().hostBackup) && readText(places().hostBackup) === backupText(ledger);
}

/** Fills a new ledger from the copy. Returns false if there is no usable one. */
export function restoreHostBackup(ledger: Ledger): boolean {
  let backup: v.InferOutput<typeof HostBackup>;
  try {
    backup = v.parse(HostBackup, JSON.parse(readText(places().hostBackup)));
  } catch {
    return false;
  }
  for (const [key, value] of Object.entries(backup.settings)) writeSetting(ledger, key, value);
  for (const { name } of readRepos(ledger)) writeRepo(ledger, name, null);
  for (const repo of backup.repos) writeRepo(ledger, repo.name, repo);
  return true;
}

function backupText(ledger: Ledger): string {
  const settings = Object.entries(readSettings(ledger)).sort();
  const backup = { format: 1, settings: Object.fromEntries(settings), repos: readRepos(ledger) };
  return `${JSON.stringify(backup, null, 2)}\n`;
}
