import type { Stats } from "node:fs";
import { hashOf, hashOfText } from "../../disk/hash.js";
import { places } from "../../disk/home.js";
import { isSameFile, isSettled } from "../../disk/inspector.js";
import { stat } from "../../disk/read.js";
import { outsideWrites, readCalm, writeCalm } from "../../ledger/calm.js";
import type { Entry } from "../../model/entry.js";
import type { Finding } from "../../model/finding.js";
import { type Path, parentOf } from "../../model/paths.js";
import { writeCache } from "../session/memory.js";
import type { Session } from "../session/session.js";
import { type Glance, glanceAt } from "./look.js";
import { isOldNews } from "./sightings.js";

export type Batch = readonly [Entry, ...Entry[]];

/**
 * Spares judging what cannot have changed. A batch of files is calm if it was all `ok` when last
 * judged, and its entries and the lstat figures of its targets and sources are still the same. The
 * third side needs no look: writing any base makes the ledger forget what was calm.
 */
export class Calm {
  readonly #before: ReadonlySet<string>;
  readonly #now = new Set<string>();
  readonly #writesSeen: number;

  constructor(private readonly session: Session) {
    this.#writesSeen = outsideWrites(session.db);
    this.#before = new Set(readCalm(session.db));
  }

  stillHolds(batch: Batch): boolean {
    if (this.#before.size === 0) return false;
    const digest = digestOf(batch, glancesAt(batch));
    if (digest === undefined || !this.#before.has(digest)) return false;
    this.#now.add(digest);
    return true;
  }

  /** `digest` must be of the very glances that the findings were judged by. */
  note(digest: string | undefined, findings: readonly Finding[]): void {
    if (digest !== undefined && findings.every(isOldNews)) this.#now.add(digest);
  }

  /** After this run's own bases are written. If another dot wrote meanwhile, nothing is kept. */
  keep(): void {
    const digests = [...this.#now];
    if (readCalm(this.session.db).join() === digests.join()) return;
    writeCache(this.session, (db) => {
      if (outsideWrites(db) === this.#writesSeen) writeCalm(db, digests);
    });
  }
}

/** Neighbours of one repo and method go together. What is more than a plain file stands alone. */
export function batchesOf(entries: Iterable<Entry>): Batch[] {
  const batches: Batch[] = [];
  let open: [Entry, ...Entry[]] | undefined;
  for (const entry of entries) {
    if (!isPlain(entry)) batches.push([entry]);
    else if (open && areNeighbours(open[0], entry)) open.push(entry);
    else {
      open = [entry];
      batches.push(open);
    }
  }
  return batches;
}

/** None for a batch that can never be calm, or that cannot be looked at: its judge says why. */
export function glancesAt(batch: Batch): Glance[] {
  try {
    return batch.every(isPlain) ? batch.map(({ target, source }) => glanceAt(target, source)) : [];
  } catch {
    return [];
  }
}

/** Of all that the verdicts depend on, bases aside. Undefined where figures prove nothing. */
export function digestOf(batch: Batch, glances: readonly Glance[]): string | undefined {
  const [{ repo, method }] = batch;
  const names: (string | null)[] = [repo, method, places.identity];
  const figures: number[] = [];
  const now = Date.now();
  let index = 0;
  for (const entry of batch) {
    const { target, source } = glances[index++] ?? {};
    if (!target || !source || !isSettled(target, now) || !isSettled(source, now)) return undefined;
    // Where a link leads can change while the link does not.
    if (target.isSymbolicLink() && source.isFile() && !endsAt(entry.target, source))
      return undefined;
    names.push(entry.target, entry.source);
    figures.push(target.size, target.mtimeMs, target.ctimeMs, target.ino, entry.mode ?? -1);
    figures.push(source.size, source.mtimeMs, source.ctimeMs, source.ino);
  }
  return hashOfText(names.join("\0")) + hashOf(Buffer.from(new Float64Array(figures).buffer));
}

function areNeighbours(a: Entry, b: Entry): boolean {
  return a.repo === b.repo && a.method === b.method && parentOf(a.target) === parentOf(b.target);
}

function isPlain({ origin, via, volatile }: Entry): boolean {
  return origin.type === "file" && via === undefined && !volatile?.length;
}

function endsAt(link: Path, source: Stats): boolean {
  try {
    const end = stat(link);
    return end !== undefined && isSameFile(end, source);
  } catch {
    return false;
  }
}
