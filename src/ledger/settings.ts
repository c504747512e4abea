import { eq } from "drizzle-orm";
import type { Repo } from "../model/repo.js";
import type { Db } from "./open.js";
import { repos, settings } from "./schema/core.js";

export function readSettings(db: Db): Record<string, string> {
  return Object.fromEntries(db.select().from(settings).values() as [string, string][]);
}

export function writeSetting(db: Db, key: string, value: string | null): void {
  db.delete(settings).where(eq(settings.key, key)).run();
  if (value !== null) db.insert(settings).values({ key, value }).run();
}

/** In layering order. */
export function readRepos(db: Db): Repo[] {
  return db.select().from(repos).orderBy(repos.position).all();
}

export function writeRepo(db: Db, name: string, repo: Repo | null): void {
  db.delete(repos).where(eq(repos.name, name)).run();
  if (repo) db.insert(repos).values(repo).run();
}
