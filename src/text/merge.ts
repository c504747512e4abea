import { MAX_MERGED_LINES, MAX_MERGED_SIZE } from "../model/limits.js";
import { countLines, type Numbered, numberLines, numberValues } from "./diff/numbering.js";
import { type Piece, type Region, threeWay, twoWay } from "./diff/three-way.js";
import { decodeText, encodeText, isBinary, type TextFormat } from "./encoding.js";

export type Merge =
  | { readonly type: "clean"; readonly bytes: Buffer }
  /** `marked` has both sides of each overlap between conflict markers. */
  | { readonly type: "overlap"; readonly marked: Buffer; readonly overlaps: number }
  | { readonly type: "binary" }
  | { readonly type: "too-large" };

type Sides<Text> = Readonly<Record<Piece["side"], Text>>;

const MARKER = /^(?:<{7}|\|{7}|={7}|>{7})(?: .*)?$/gm;
const LF = 0x0a;

/**
 * A three-way merge by lines. Without a base nothing tells an added line from a removed one, so
 * every difference is an overlap.
 */
export function mergeText(base: Buffer | undefined, local: Buffer, repo: Buffer): Merge {
  return mergeWith(base, local, repo, false);
}

/** The same, but lines that overlap are all kept, the local ones first. */
export function mergeTextKeepingBoth(base: Buffer | undefined, local: Buffer, repo: Buffer): Merge {
  return mergeWith(base, local, repo, true);
}

function mergeWith(
  base: Buffer | undefined,
  local: Buffer,
  repo: Buffer,
  keepsBoth: boolean,
): Merge {
  if (local.equals(repo) || base?.equals(repo)) return { type: "clean", bytes: local };
  if (base?.equals(local)) return { type: "clean", bytes: repo };
  if (isBinary(local) || isBinary(repo)) return { type: "binary" };
  if ([base, local, repo].some((bytes) => bytes && isTooLarge(bytes))) return { type: "too-large" };
  const [was, mine, other] = [
    splittable(base ?? Buffer.alloc(0)),
    splittable(local),
    splittable(repo),
  ];
  if (!mine || !other || mine.utf16?.encoding !== other.utf16?.encoding) return { type: "binary" };

  const [old, ours, theirs] = numberLines([was?.bytes ?? Buffer.alloc(0), mine.bytes, other.bytes]);
  const lines = { local: ours.lines, repo: theirs.lines };
  const regions = base
    ? threeWay(old.lines, ours.lines, theirs.lines)
    : twoWay(ours.lines, theirs.lines);
  const { bytes, overlaps } = joinRegions(keepsBoth ? keepingBoth(regions, lines) : regions, {
    local: ours,
    repo: theirs,
  });
  const result = mine.utf16 ? encodeText(bytes.toString(), mine.utf16) : bytes;
  return overlaps === 0
    ? { type: "clean", bytes: result }
    : { type: "overlap", marked: result, overlaps };
}

/** Whether a merge result has a conflict marker, other than a line that one of the sides has. */
export function hasMarkers(merged: Buffer, sides: readonly Buffer[]): boolean {
  const markersOf = (bytes: Buffer): string[] => decodeText(bytes).text.match(MARKER) ?? [];
  const left = markersOf(merged);
  const own = new Set(left.length > 0 ? sides.flatMap(markersOf) : []);
  return left.some((marker) => !own.has(marker));
}

/** A three-way merge that keeps the lines of both sides where they overlap. */
export function unionOf(base: string[], ours: string[], theirs: string[]): string[] {
  const [old, local, repo] = numberValues([base, ours, theirs]);
  const pieces = [...keepingBoth(threeWay(old, local, repo), { local, repo })];
  return pieces.flatMap(({ side, from, to }) => (side === "local" ? ours : theirs).slice(from, to));
}

function isTooLarge(bytes: Buffer): boolean {
  return bytes.length > MAX_MERGED_SIZE || countLines(bytes, MAX_MERGED_LINES) > MAX_MERGED_LINES;
}

/**
 * Bytes that can be split at line feeds. No line is re-encoded, except that UTF-16 goes through
 * UTF-8; undefined if it would not come back the same.
 */
function splittable(bytes: Buffer): { bytes: Buffer; utf16?: TextFormat } | undefined {
  // The first bytes tell UTF-16, provided that the length stays odd or even.
  const start = bytes.subarray(0, 8 + (bytes.length % 2));
  if (!decodeText(start).format.encoding.startsWith("utf16")) return { bytes };
  const { text, format } = decodeText(bytes);
  if (/\p{Surrogate}/u.test(text)) return undefined;
  const whole = format.crlf ? text.replaceAll("\n", "\r\n") : text;
  return { bytes: Buffer.from(whole), utf16: { ...format, crlf: false } };
}

function* keepingBoth(regions: Iterable<Region>, lines: Sides<Int32Array>): Generator<Piece> {
  for (const region of regions) {
    if ("side" in region) {
      yield region;
      continue;
    }
    const { local, repo } = region;
    const kept = new Set(lines.local.subarray(local.from, local.to));
    yield local;
    for (let from = repo.from; from < repo.to; from++) {
      if (!kept.has(lines.repo[from] ?? 0)) yield { side: "repo", from, to: from + 1 };
    }
  }
}

function joinRegions(
  regions: Iterable<Region>,
  sides: Sides<Numbered>,
): { bytes: Buffer; overlaps: number } {
  const firstEnd = sides.local.bytes.indexOf(LF);
  const lineEnd = sides.local.bytes[firstEnd - 1] === 0x0d ? "\r\n" : "\n";
  // Only the part that is written takes memory.
  let result = Buffer.alloc(sides.local.bytes.length + sides.repo.bytes.length);
  let length = 0;
  const put = (bytes: Buffer): void => {
    if (length + bytes.length > result.length)
      result = Buffer.concat([result], 2 * (length + bytes.length));
    length += bytes.copy(result, length);
  };
  // A side's last line may lack its line end, and no other line may be joined to it.
  const putLines = (bytes: Buffer): void => {
    if (bytes.length > 0 && length > 0 && result[length - 1] !== LF) put(Buffer.from(lineEnd));
    put(bytes);
  };
  const putPiece = ({ side, from, to }: Piece): void => {
    const { bytes, starts } = sides[side];
    putLines(bytes.subarray(starts[from], starts[to]));
  };
  const putMarker = (marker: string): void => putLines(Buffer.from(marker + lineEnd));

  let overlaps = 0;
  for (const region of regions) {
    if ("side" in region) {
      putPiece(region);
      continue;
    }
    overlaps++;
    putMarker("<<<<<<< this machine");
    putPiece(region.local);
    putMarker("=======");
    putPiece(region.repo);
    putMarker(">>>>>>> repo");
  }
  return { bytes: result.subarray(0, length), overlaps };
}
