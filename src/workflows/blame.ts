import { loadAgreedBytes } from "../engine/agreed-bytes.js";
import { loadBytes } from "../engine/blob-store.js";
import { maskedText } from "../engine/compare.js";
import type { Context } from "../engine/context.js";
import {
  findOneHistoryTarget,
  type HistoryTarget,
  historyHint,
  loadVersion,
  type PastContent,
} from "../engine/past-content.js";
import type { Ledger } from "../ledger/ledger.js";
import { readVersions, type Version } from "../ledger/versions.js";
import { SECOND } from "../model/duration.js";
import { DotError } from "../model/errors.js";
import { isEncrypted, isLocalEdit } from "../model/finding.js";
import { MAX_COMPARED_SIZE } from "../model/limits.js";
import type { Path } from "../model/paths.js";
import type { Snapshot } from "../model/snapshot.js";
import { MASK } from "../secrets/known-values.js";
import { decodeText, isBinary } from "../text/encoding.js";
import { LineTracer } from "../text/line-tracer.js";
import { splitLines, withoutLineEnd } from "../text/lines.js";
import { commitsOf, loadIfReadable } from "./history/commits.js";
import type { HistoryEvent } from "./history/event.js";

/** The version or commit that brought a line. */
type LineOrigin = Pick<HistoryEvent, "version" | "at" | "host" | "event" | "commit">;

export interface BlamedLine extends LineOrigin {
  readonly line: number;
  readonly text: string;
  /** False for a line that only this host's file has. */
  readonly saved: boolean;
}

export interface Blame {
  readonly path: Path;
  readonly lines: readonly BlamedLine[];
}

interface Step {
  readonly origin: LineOrigin;
  readonly content: PastContent;
}

/** Tells for each line of a file's latest content when it came, and how. */
export async function blame(context: Context, typed: string, reveal: boolean): Promise<Blame> {
  const { ledger } = context;
  const target = await findOneHistoryTarget(context, typed);
  const { path } = target;
  const past = stepsBack(context, target);
  const { value: newest } = past.next();
  if (!newest)
    throw new DotError(
      "no-such-version",
      `${path} has no version that is a file`,
      historyHint(target),
    );
  const { snapshot, secret } = newest.content;
  const bytes = await bytesOf(ledger, snapshot);
  if (isBinary(bytes) || bytes.length > MAX_COMPARED_SIZE) {
    throw new DotError(
      "not-text",
      `${path} is binary, or too large to compare by lines`,
      historyHint(target),
    );
  }

  const { text, format } = decodeText(bytes);
  // Other encodings can be split into lines as they are, which is much quicker.
  const toLines = (it: Buffer): Buffer =>
    format.encoding.startsWith("utf16") ? Buffer.from(decodeText(it).text) : it;
  const tracer = new LineTracer(toLines(bytes));
  const origins: LineOrigin[] = [];
  let { origin } = newest;
  for (const step of past) {
    for (const index of tracer.stepBack(toLines(await bytesOf(ledger, step.content.snapshot))))
      origins[index] = origin;
    ({ origin } = step);
    if (tracer.isDone) break;
  }

  const lacking = (await storedVersions(ledger, target)).map(
    (stored) => new Set(new LineTracer(toLines(bytes)).stepBack(toLines(stored))),
  );
  const isUnsaved = (index: number): boolean =>
    lacking.length > 0 && lacking.every((it) => it.has(index));
  const shown =
    (await maskedText(ledger, path, snapshot, text, { secret, reveal })) ??
    text.replace(/.+/g, MASK);
  const lines = splitLines(shown).map((line, index) => ({
    line: index + 1,
    text: withoutLineEnd(line),
    ...(origins[index] ?? origin),
    saved: !isUnsaved(index),
  }));
  return { path, lines };
}

/** The file's versions, newest first, and then the commits that are older than the ledger. */
function* stepsBack(context: Context, target: HistoryTarget): Generator<Step, undefined> {
  const { ledger, host, reporter } = context;
  const versions = readVersions(ledger, target.path).filter(({ kind }) => kind === "file");
  for (const row of versions) {
    const { version, at, event } = row;
    yield {
      origin: { version, at, host: host.name, event },
      content: loadVersion(ledger, target, row),
    };
  }
  if (isEncrypted(target.finding ?? {})) return;
  const until = lastMomentBefore(versions.at(-1));
  for (const commit of commitsOf(context, target)) {
    if (commit.at > until || commit.content?.kind !== "file") continue;
    const content = loadIfReadable(reporter, target, commit);
    if (!content) return;
    const { commit: id, at, author, subject } = commit;
    yield {
      origin: {
        version: null,
        at,
        host: null,
        event: "committed",
        commit: { id, author, subject },
      },
      content,
    };
  }
}

/** git counts whole seconds, so the commit that followed `track` can seem to be older than it. */
function lastMomentBefore(first: Version | undefined): number {
  if (!first) return Number.POSITIVE_INFINITY;
  return first.event === "tracked" ? first.at - SECOND : first.at;
}

async function bytesOf(ledger: Ledger, snapshot: Snapshot): Promise<Buffer> {
  return snapshot.kind === "file" ? loadBytes(ledger, snapshot) : Buffer.alloc(0);
}

/** What the repo has of a file that was edited here, and what it had before. Nothing for any other file. */
async function storedVersions(ledger: Ledger, { finding }: HistoryTarget): Promise<Buffer[]> {
  if (!finding || !isLocalEdit(finding) || finding.actual.kind !== "file") return [];
  const agreed = await loadAgreedBytes(ledger, finding);
  return [await bytesOf(ledger, finding.wanted), ...(agreed ? [agreed] : [])];
}
