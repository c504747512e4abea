import type { Context } from "../../engine/context.js";
import { resolveTarget } from "../../engine/resolve-path.js";
import { Wanted } from "../../engine/wanted/wanted.js";
import { readCommits } from "../../git/log.js";
import { readBases } from "../../ledger/bases.js";
import { readChanges, readOperations } from "../../ledger/journal.js";
import type { Ledger } from "../../ledger/ledger.js";
import { forgetContent, readBlobUsage } from "../../ledger/purge.js";
import { ledgerCopies, markScrubPending, scrub } from "../../ledger/scrub.js";
import { latestVersion, pathsWithHistory, readVersions } from "../../ledger/versions.js";
import { DotError } from "../../model/errors.js";
import { isWithin, type Path } from "../../model/paths.js";
import type { Repo } from "../../model/repo.js";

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
export async function forget(context: Context, typed: readonly string[]): Promise<Forgotten> {
  const wanted = await Wanted.read(context);
  const paths = [
    ...new Set(
      typed.flatMap((it) => recordedPaths(context.ledger, resolveTarget(context, wanted, it))),
    ),
  ];
  const sources = findSources(context.ledger, wanted, paths);
  const files = paths.map((path) => ({
    path,
    versions: readVersions(context.ledger, path).filter(({ kind }) => kind !== null).length,
    tracked: wanted.entries.has(path),
    git: [...(sources.get(path) ?? [])]
      .map((source) => ({ source, commits: commitsHolding(context.repos, source) }))
      .filter(({ commits }) => commits.length > 0),
  }));
  const allSources = [...sources.values()].flatMap((set) => [...set]);
  const hasHistory = (path: Path): boolean => latestVersion(context.ledger, path) !== undefined;
  return context.exclusive(async () => {
    const { blobs, sharers } = readBlobUsage(context.ledger, [...paths, ...allSources], false);
    if (context.dryRun) return { files, sharers, copies: ledgerCopies() };
    markScrubPending();
    context.write((ledger) =>
      forgetContent(ledger, [...paths, ...allSources.filter(hasHistory)], blobs),
    );
    return { files, sharers, copies: scrub(context.ledger) };
  });
}

function recordedPaths(ledger: Ledger, root: Path): Path[] {
  const based = [...readBases(ledger, [root]).keys()].filter((path) => isWithin(path, root));
  const paths = [...pathsWithHistory(ledger, root), ...based];
  if (paths.length > 0) return paths;
  throw new DotError("not-managed", `the ledger holds nothing of ${root}`, "check the path");
}

/** Every source that each path has had: once it is untracked, only the journal knows. */
function findSources(ledger: Ledger, wanted: Wanted, paths: readonly Path[]): Map<Path, Set<Path>> {
  const sources = new Map(paths.map((path) => [path, new Set<Path>()]));
  const add = (path: Path, holder: { source: Path | null } | null | undefined): void => {
    if (holder?.source) sources.get(path)?.add(holder.source);
  };
  for (const path of paths) add(path, wanted.entries.get(path));
  for (const [path, base] of readBases(ledger, paths)) add(path, base);
  for (const { id } of readOperations(ledger, Number.MAX_SAFE_INTEGER)) {
    for (const record of readChanges(ledger, id).flatMap(({ records }) => records)) {
      if (record.table === "entries") add(record.key, record.before ?? record.after);
    }
  }
  return sources;
}

function commitsHolding(repos: readonly Repo[], source: Path): string[] {
  return readCommits(source, repos).flatMap(({ commit, content }) => (content ? commit : []));
}
