import { existsSync, readFileSync } from "node:fs";
import * as v from "valibot";
import { expand, places } from "../disk/home.js";
import { writeOwnFile } from "../disk/write.js";
import { LAYOUT_NAMES, METHODS } from "../model/repo.js";
import type { Db } from "./open.js";
import { readRepos, readSettings, writeRepo, writeSetting } from "./settings.js";

// A plain copy of what a ledger cannot be rebuilt without: who this host is, and its repos.

export const SPARE: string = `${places.state}/host.json`;

const Spare = v.object({
  format: v.literal(1),
  settings: v.record(v.string(), v.string()),
  repos: v.array(
    v.object({
      name: v.string(),
      path: v.string(),
      target: v.string(),
      layout: v.picklist(LAYOUT_NAMES),
      method: v.nullable(v.picklist(METHODS)),
      config: v.nullable(v.string()),
      packages: v.nullable(v.array(v.string())),
      profile: v.nullable(v.string()),
      trusted: v.boolean(),
      position: v.number(),
    }),
  ),
});

/** Under the write lock, so that of two dots the one that knows more writes last. */
export function writeSpare(db: Db): void {
  const write = (): void => writeOwnFile(expand(SPARE), Buffer.from(spareOf(db)));
  db.$client.transaction(write).immediate();
}

export function isSpareCurrent(db: Db): boolean {
  return existsSync(expand(SPARE)) && readFileSync(expand(SPARE), "utf8") === spareOf(db);
}

/** Fills a new ledger from the copy. Returns false if there is no usable one. */
export function restoreSpare(db: Db): boolean {
  let spare: v.InferOutput<typeof Spare>;
  try {
    spare = v.parse(Spare, JSON.parse(readFileSync(expand(SPARE), "utf8")));
  } catch {
    return false;
  }
  for (const [key, value] of Object.entries(spare.settings)) writeSetting(db, key, value);
  for (const { name } of readRepos(db)) writeRepo(db, name, null);
  for (const repo of spare.repos) writeRepo(db, repo.name, repo);
  return true;
}

function spareOf(db: Db): string {
  const settings = Object.entries(readSettings(db)).sort();
  const spare = { format: 1, settings: Object.fromEntries(settings), repos: readRepos(db) };
  return `${JSON.stringify(spare, null, 2)}\n`;
}
