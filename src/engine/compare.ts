import type { Ledger } from "../ledger/ledger.js";
import { isSecretHash } from "../ledger/secret-blobs.js";
import { MAX_COMPARED_SIZE } from "../model/limits.js";
import { formatMode } from "../model/mode.js";
import type { Path } from "../model/paths.js";
import { isContent, modeOf, type Snapshot, sameContent } from "../model/snapshot.js";
import { canMask, isSecretFile } from "../secrets/known-values.js";
import { type UnifiedHunk, unifiedHunks } from "../text/diff/unified.js";
import { decodeAlike, isBinary } from "../text/encoding.js";
import { bytesToCompare } from "./blob-store.js";
import { secretSearch } from "./secrets/search.js";

const HIDDEN = "Secret contents differ.";

export interface LabelledContent {
  readonly label: string;
  readonly snapshot: Snapshot;
}

export interface Comparison {
  readonly path: Path;
  readonly from: LabelledContent;
  readonly to: LabelledContent;
  /** A difference that a line diff cannot show. */
  readonly note: string | null;
  /** The keys that differ, for a file that is managed by its keys. */
  readonly keys?: readonly string[] | undefined;
  /** The hunks of a unified diff, with secrets masked. */
  readonly patch: string;
  /** Every line of both sides ends in CRLF, which `patch` leaves out. */
  readonly crlf?: boolean;
  readonly added: number;
  readonly removed: number;
  /** The whole content is a secret. */
  readonly secret: boolean;
}

/** How the user wants comparisons shown. */
export interface ShowOptions {
  /** Show secrets as they are. */
  readonly reveal?: boolean | undefined;
  /** Swap the two sides. */
  readonly reverse?: boolean | undefined;
}

export interface CompareOptions extends ShowOptions {
  /** The whole content is a secret. */
  readonly secret: boolean;
}

export async function compareContent(
  ledger: Ledger,
  path: Path,
  from: LabelledContent,
  to: LabelledContent,
  options: CompareOptions,
): Promise<Comparison> {
  if (options.reverse)
    return compareContent(ledger, path, to, from, { ...options, reverse: false });
  const [a, b] = [from.snapshot, to.snapshot];
  const noting = (note: string | undefined): Comparison => {
    const notes = [kindNote(a, b), note].filter(Boolean).join("\n");
    return {
      path,
      from,
      to,
      note: notes || null,
      patch: "",
      added: 0,
      removed: 0,
      secret: options.secret,
    };
  };
  if (sameContent(a, b) || (!isContent(a) && !isContent(b))) return noting(undefined);
  if (options.secret && !options.reveal) return noting(HIDDEN);
  const sizes = `${sizeOf(a)} and ${sizeOf(b)} bytes`;
  if (Math.max(sizeOf(a), sizeOf(b)) > MAX_COMPARED_SIZE)
    return noting(`Large files differ: ${sizes}.`);
  const [old, now] = [await bytesToCompare(ledger, a), await bytesToCompare(ledger, b)];
  if (isBinary(old) || isBinary(now)) return noting(`Binary files differ: ${sizes}.`);

  const [before, after] = decodeAlike(old, now);
  const [was, is] = [
    await maskedText(ledger, path, a, before.text, options),
    await maskedText(ledger, path, b, after.text, options),
  ];
  if (was === undefined || is === undefined) return noting(HIDDEN);
  const hunks = unifiedHunks(before.text, after.text);
  if (!hunks) return noting(`Large files differ: ${sizes}.`);
  const lines = hunks.flatMap((hunk) => hunk.lines);
  const isRecoded =
    old.length > 0 &&
    now.length > 0 &&
    JSON.stringify(before.format) !== JSON.stringify(after.format);
  return {
    ...noting(isRecoded ? "The encoding or the line ends differ." : undefined),
    patch: formatPatch(hunks, was.split("\n"), is.split("\n")),
    crlf:
      [before, after].every(({ text, format }) => format.crlf || !text.includes("\n")) &&
      (before.format.crlf || after.format.crlf),
    added: lines.filter((line) => line.startsWith("+")).length,
    removed: lines.filter((line) => line.startsWith("-")).length,
  };
}

/**
 * The text with its secrets masked; undefined if it holds a secret that masking may not fully hide.
 */
export async function maskedText(
  ledger: Ledger,
  path: Path,
  side: Snapshot,
  text: string,
  { secret, reveal }: CompareOptions,
): Promise<string | undefined> {
  if (reveal) return text;
  if (secret) return undefined;
  const masked = (await secretSearch(ledger)).maskSecrets(path, text);
  // A file that a git filter encrypts is shown in clear, as `git diff` shows it.
  if (isSecretFile(path)) return masked;
  // Content in memory comes from a repo. Only in a file on disk can the user have replaced a secret
  // with an unknown one.
  if (side.kind !== "file" || Buffer.isBuffer(side.data) || text === "") return masked;
  const hasUnknownSecret =
    !canMask(path, text) || (masked === text && isSecretHash(ledger, side.hash));
  return hasUnknownSecret ? undefined : masked;
}

/** The real texts are compared and the masked ones shown, so a changed secret still shows as a change. */
function formatPatch(
  hunks: readonly UnifiedHunk[],
  old: readonly string[],
  now: readonly string[],
): string {
  const shown: string[] = [];
  for (const hunk of hunks) {
    let [oldAt, newAt] = [hunk.oldStart - 1, hunk.newStart - 1];
    shown.push(
      `@@ -${range(hunk.oldStart, hunk.oldLines)} +${range(hunk.newStart, hunk.newLines)} @@`,
    );
    for (const line of hunk.lines) {
      if (line.startsWith("\\")) shown.push(line);
      else if (line.startsWith("-")) shown.push(`-${old[oldAt++]}`);
      else if (line.startsWith("+")) shown.push(`+${now[newAt++]}`);
      else {
        const [was, is] = [old[oldAt++], now[newAt++]];
        shown.push(` ${was === line.slice(1) ? is : was}`);
      }
    }
  }
  return shown.join("\n");
}

function range(start: number, lines: number): string {
  return `${lines === 0 ? start - 1 : start},${lines}`;
}

function kindNote(a: Snapshot, b: Snapshot): string | undefined {
  if (a.kind === "absent" || b.kind === "absent") return undefined;
  if (a.kind !== b.kind) return `A ${a.kind} against a ${b.kind}.`;
  const [before, after] = [modeOf(a), modeOf(b)];
  if (before === null || after === null || before === after) return undefined;
  return `Mode ${formatMode(before)} against ${formatMode(after)}.`;
}

function sizeOf(snapshot: Snapshot): number {
  return isContent(snapshot) ? snapshot.size : 0;
}
