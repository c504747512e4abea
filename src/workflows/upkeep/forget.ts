import { commitsOf } from "../../git/log.js";
import { readBases } from "../../ledger/entries.js";
import { readChanges, readOperations } from "../../ledger/journal.js";
import { forgetContent, holdingsOf } from "../../ledger/purge.js";
import { ledgerCopies, oweScrub, scrub } from "../../ledger/scrub.js";
import { latestVersion, pathsWithHistory, readVersions } from "../../ledger/versions.js";
import { DotError } from "../../model/errors.js";
import { isWithin, type Path } from "../../model/paths.js";
import type { Session } from "../session/session.js";
import { resolveTarget } from "../session/spelling.js";
import { Wanted } from "../session/wanted.js";

export interface Forgotten {
  readonly files: readonly ForgottenFile[];
  /** Other files that have held the same bytes. */
  readonly sharers: readonly Path[];
  /** Backups of the ledger, which held the content too. */
  readonly copies: readonly Path[];
}

export interface ForgottenFile {
  readonly path: Path;
  readonly versions: number;
  /** While a repo wants it, dot goes on recording it. */
  readonly tracked: boolean;
  /** Where git still has it. */
  readonly git: readonly { readonly source: Path; readonly commits: readonly string[] }[];
}

/** Purges all that the ledger holds of these files or directories. It cannot be undone. */
export async function forget(session: Session, typed: readonly string[]): Promise<Forgotten> {
  const wanted = await Wanted.read(session);
  const paths = [
    ...new Set(typed.flatMap((it) => known(session, resolveTarget(session, wanted, it)))),
  ];
  const sources = sourcesOf(session, wanted, paths);
  const files = paths.map((path) => ({
    path,
    versions: readVersions(session.db, path).filter(({ kind }) => kind !== null).length,
    tracked: wanted.entries.has(path),
    git: [...(sources.get(path) ?? [])]
      .map((source) => ({ source, commits: commitsHolding(session, source) }))
      .filter(({ commits }) => commits.length > 0),
  }));
  const allSources = [...sources.values()].flatMap((set) => [...set]);
  const hasHistory = (path: Path): boolean => latestVersion(session.db, path) !== undefined;
  return session.exclusive(async () => {
    const { blobs, sharers } = holdingsOf(session.db, [...paths, ...allSources], false);
    if (session.dryRun) return { files, sharers, copies: ledgerCopies() };
    oweScrub();
    session.write((db) => forgetContent(db, [...paths, ...allSources.filter(hasHistory)], blobs));
    return { files, sharers, copies: scrub(session.db) };
  });
}

function known({ db }: Session, root: Path): Path[] {
  const based = [...readBases(db, [root]).keys()].filter((path) => isWithin(path, root));
  const paths = [...pathsWithHistory(db, root), ...based];
  if (paths.length > 0) return paths;
  throw new DotError("not-managed", `the ledger holds nothing of ${root}`, "check the path");
}

/** Every source that each path has had: once it is untracked, only the journal knows. */
function sourcesOf({ db }: Session, wanted: Wanted, paths: readonly Path[]): Map<Path, Set<Path>> {
  const sources = new Map(paths.map((path) => [path, new Set<Path>()]));
  const add = (path: Path, holder: { source: Path | null } | null | undefined): void => {
    if (holder?.source) sources.get(path)?.add(holder.source);
  };
  for (const path of paths) add(path, wanted.entries.get(path));
  for (const [path, base] of readBases(db, paths)) add(path, base);
  for (const { id } of readOperations(db, Number.MAX_SAFE_INTEGER)) {
    for (const record of readChanges(db, id).flatMap(({ records }) => records)) {
      if (record.table === "entries") add(record.key, record.before ?? record.after);
    }
  }
  return sources;
}

function commitsHolding({ repos }: Session, source: Path): string[] {
  return commitsOf(source, repos).flatMap(({ commit, content }) => (content ? commit : []));
}
