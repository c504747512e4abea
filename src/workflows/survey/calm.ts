import { hashOfText } from "../../disk/hash.js";
import { home, places } from "../../disk/home.js";
import type { KnownDirectory } from "../../disk/walk.js";
import { type CalmBatch, hasCalm, outsideWrites, readCalm, writeCalm } from "../../ledger/calm.js";
import type { Entry } from "../../model/entry.js";
import type { Finding } from "../../model/finding.js";
import type { Path } from "../../model/paths.js";
import { writeCache } from "../session/memory.js";
import type { Session } from "../session/session.js";
import type { Batch } from "./batches.js";
import { digestOf, figuresOf, siteOf } from "./figures.js";
import type { Glance } from "./look.js";
import { isOldNews } from "./sightings.js";

const MAX_EXCEPTIONS = 8;

/**
 * Spares judging what cannot have changed. A batch of files is calm if all but a few were `ok` when
 * last judged, and its entries and the lstat figures of its targets and sources are still the same.
 * The third side needs no look: writing any base makes the ledger forget what was calm.
 */
export class Calm {
  readonly #writesSeen: number;
  /** The remembered batches whose files have not moved, by their `wishes`. */
  readonly #unmoved = new Map<string, CalmBatch>();
  /** The directories of repos that hold just such files, and so need no further look. */
  readonly sourceDirectories = new Map<Path, KnownDirectory>();
  readonly #now: CalmBatch[] = [];

  /** Looks at the files at once. That is quickest before the repos are read, in a small heap. */
  constructor(private readonly session: Session) {
    this.#writesSeen = outsideWrites(session.db);
    const now = Date.now();
    for (const known of readCalm(session.db)) {
      const { sources, except, wishes, figures } = known;
      const seen = figuresOf(known);
      if (!seen || digestOf(seen, except, now) !== figures) continue;
      this.#unmoved.set(wishes, known);
      if (sources.alone)
        this.sourceDirectories.set(sources.directory, { names: sources.names, figures });
    }
  }

  /** The few entries of a calm batch that have to be judged; undefined if it is not calm. */
  exceptionsIn(batch: Batch): Entry[] | undefined {
    const known = this.#unmoved.size > 0 ? this.#unmoved.get(wishesOf(batch)) : undefined;
    if (known) this.#now.push(known);
    return known?.except.flatMap((at) => batch[at] ?? []);
  }

  /** Has a batch judged by the very figures that are remembered if all is well with it. */
  async judge(
    batch: Batch,
    judge: (glances: readonly Glance[]) => Promise<Finding[]>,
  ): Promise<Finding[]> {
    const now = Date.now();
    const site = siteOf(batch);
    const seen = site && figuresOf(site);
    const findings = await judge(seen?.glances ?? []);
    const except = findings.flatMap((finding, at) => (isOldNews(finding) ? [] : at));
    // One whose base is about to catch up will be calm too, next time.
    const isLasting =
      except.length <= MAX_EXCEPTIONS && except.every((at) => findings[at]?.state !== "ok");
    const figures = seen && isLasting && digestOf(seen, except, now);
    if (site && figures) this.#now.push({ ...site, except, wishes: wishesOf(batch), figures });
    return findings;
  }

  /** The directories that hold nothing but calm files, and so no orphan. */
  get targetDirectories(): Set<Path> {
    return new Set(
      this.#now.flatMap(({ targets, except }) =>
        targets.alone && except.length === 0 ? targets.directory : [],
      ),
    );
  }

  /** After this run's own bases are written. If another dot wrote meanwhile, nothing is kept. */
  keep(): void {
    const isSame = this.#now.every((batch) => this.#unmoved.get(batch.wishes) === batch);
    if (isSame && (this.#now.length === 0 || hasCalm(this.session.db))) return;
    writeCache(this.session, (db) => {
      if (outsideWrites(db) === this.#writesSeen) writeCalm(db, this.#now);
    });
  }
}

/** A digest of all that the verdicts take from the entries. The age identity may be no target. */
function wishesOf(batch: Batch): string {
  const parts: unknown[] = [batch[0].repo, batch[0].method, places.identity, home];
  for (const { target, source, mode } of batch) parts.push(target, source, mode);
  return hashOfText(parts.join("\0"));
}
