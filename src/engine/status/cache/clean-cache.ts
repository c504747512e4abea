import {
  type CleanBatch,
  dataVersion,
  hasCleanBatches,
  readCleanBatches,
  writeCleanBatches,
} from "../../../ledger/clean-cache.js";
import type { Entry } from "../../../model/entry.js";
import type { Finding } from "../../../model/finding.js";
import type { Path } from "../../../model/paths.js";
import { hashText } from "../../../system/hash.js";
import { home } from "../../../system/home.js";
import { freeMemoryAfter } from "../../../system/memory.js";
import { places } from "../../../system/places.js";
import type { Context } from "../../context.js";
import { writeCache } from "../../write-cache.js";
import type { Selection } from "../read-status.js";
import { isUnchanged } from "../record-versions.js";
import {
  type BatchPaths,
  type BatchStats,
  batchPaths,
  hashStats,
  statBatch,
} from "./batch-stats.js";
import { type Batch, isCacheable, splitIntoBatches } from "./batches.js";
import { NO_CACHE, type StatusCache } from "./status-cache.js";

/** A batch with more drifted files than this is not cached. */
const MAX_EXCEPTIONS = 8;

interface Candidate {
  readonly batch: Batch;
  readonly paths: BatchPaths;
  /** The stats from before the batch was classified, so that any later write makes them stale. */
  readonly stats: BatchStats;
}

/** The cache for a status of this selection, whose caller has no use for the files that are `ok`. */
export function cacheFor(context: Context, { paths, repo }: Selection): StatusCache {
  return paths?.length || repo !== undefined ? NO_CACHE : new CleanCache(context);
}

/**
 * Caches batches of neighbouring files. A batch is clean if all but a few of its files were `ok`
 * when last classified, and its entries and the stats of its targets and sources are unchanged.
 * Bases need no check, because writing any base empties this cache.
 */
export class CleanCache implements StatusCache {
  readonly sourceDigests = new Map<Path, string>();
  readonly #dataVersion: number;
  /** The stored batches whose files have not changed, by `entriesHash`. */
  readonly #unchanged = new Map<string, CleanBatch>();
  readonly #clean: CleanBatch[] = [];
  readonly #candidates: Candidate[] = [];

  /** Reads the stats at once. That is quickest before the repos are read, while the heap is small. */
  constructor(private readonly context: Context) {
    this.#dataVersion = dataVersion(context.ledger);
    for (const stored of readCleanBatches(context.ledger)) {
      const { sources, except, entriesHash, statsHash } = stored;
      const stats = statBatch(stored);
      if (!stats || hashStats(stats, except) !== statsHash) continue;
      this.#unchanged.set(entriesHash, stored);
      if (sources.onlyFiles) this.sourceDigests.set(sources.directory, statsHash);
    }
  }

  selectChanged(entries: readonly Entry[], isAllowed: (entry: Entry) => boolean): Entry[] {
    return splitIntoBatches(entries).flatMap((batch): readonly Entry[] => {
      // The entries of a batch share their repo and directory, so the first answers for all.
      if (!isCacheable(batch[0]) || !isAllowed(batch[0])) return batch;
      const stored = this.#unchanged.size > 0 ? this.#unchanged.get(hashEntries(batch)) : undefined;
      if (stored) {
        this.#clean.push(stored);
        return stored.except.flatMap((at) => batch[at] ?? []);
      }
      freeMemoryAfter(batch.length);
      const paths = batchPaths(batch);
      const stats = paths && statBatch(paths);
      if (paths && stats) this.#candidates.push({ batch, paths, stats });
      return batch;
    });
  }

  update(findings: readonly Finding[]): void {
    const reused = this.#clean.length;
    const byEntry = new Map(findings.map((finding) => [finding.entry, finding]));
    for (const { batch, paths, stats } of this.#candidates.splice(0)) {
      freeMemoryAfter(batch.length);
      const except = exceptionsAmong(batch.map((entry) => byEntry.get(entry)));
      const statsHash = except && hashStats(stats, except);
      if (statsHash)
        this.#clean.push({ ...paths, except, statsHash, entriesHash: hashEntries(batch) });
    }

    const isSame = this.#clean.length === reused;
    if (isSame && (reused === 0 || hasCleanBatches(this.context.ledger))) return;
    writeCache(this.context, (ledger) => {
      // Another dot may have written a base since the batches were classified.
      if (dataVersion(ledger) === this.#dataVersion) writeCleanBatches(ledger, this.#clean);
    });
  }

  cleanDirectories(): Set<Path> {
    const whole = this.#clean.filter(
      ({ targets, except }) => targets.onlyFiles && except.length === 0,
    );
    return new Set(whole.map(({ targets }) => targets.directory));
  }
}

/** The positions of the drifted files; undefined if the batch is not worth caching now. */
function exceptionsAmong(findings: readonly (Finding | undefined)[]): number[] | undefined {
  const except = findings.flatMap((finding, at) => (finding && isUnchanged(finding) ? [] : at));
  // A file that is `ok` and has just been given a new base will need no exception next time.
  const isLasting = except.every((at) => findings[at]?.state !== "ok");
  return isLasting && except.length <= MAX_EXCEPTIONS ? except : undefined;
}

/**
 * Covers every field of the entries, so a new field needs no change here. Only actions are left out:
 * they do not affect a state, and reading their commands can render a template.
 */
function hashEntries(batch: Batch): string {
  const entries = batch.map((entry) =>
    entry.before || entry.after ? { ...entry, before: undefined, after: undefined } : entry,
  );
  // Whether a target is allowed also depends on where home and the age identity are.
  return hashText(JSON.stringify([home(), places().identity, entries]));
}
