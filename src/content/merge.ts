import { diff3Merge, diffComm } from "node-diff3";
import { splitLines } from "./lines.js";
import { decodeText, encodeText, isBinary, type TextFormat } from "./text.js";

export type Merge =
  | { readonly type: "clean"; readonly bytes: Buffer }
  /** `marked` has both sides of each overlap between conflict markers. */
  | { readonly type: "overlap"; readonly marked: Buffer; readonly overlaps: number }
  | { readonly type: "binary" };

/** Lines that both sides agree on, or each side's own. */
type Region = { readonly agreed: string[] } | { readonly local: string[]; readonly repo: string[] };

const MARKER = /^(?:<{7}|\|{7}|={7}|>{7})(?: .*)?$/gm;

/**
 * A three-way merge by lines. Without a base nothing tells an added line from a removed one, so
 * every difference is an overlap.
 */
export function mergeText(base: Buffer | undefined, local: Buffer, repo: Buffer): Merge {
  if (local.equals(repo) || base?.equals(repo)) return { type: "clean", bytes: local };
  if (base?.equals(local)) return { type: "clean", bytes: repo };
  const format = losslessFormat(local);
  if (isBinary(local) || isBinary(repo) || losslessFormat(repo).encoding !== format.encoding) {
    return { type: "binary" };
  }

  const [ours, theirs] = [linesOf(local), linesOf(repo)];
  const regions = base ? threeWay(linesOf(base), ours, theirs) : twoWay(ours, theirs);
  const lineEnd = ours[0]?.endsWith("\r\n") ? "\r\n" : "\n";
  const bytes = encodeText(regions.map((region) => written(region, lineEnd)).join(""), format);
  const overlaps = regions.filter((region) => "local" in region).length;
  return overlaps === 0 ? { type: "clean", bytes } : { type: "overlap", marked: bytes, overlaps };
}

/** Whether a merge result has a conflict marker, other than a line that one of the sides has. */
export function hasMarkers(merged: Buffer, sides: readonly Buffer[]): boolean {
  const markersOf = (bytes: Buffer): string[] => decodeText(bytes).text.match(MARKER) ?? [];
  const own = new Set(sides.flatMap(markersOf));
  return markersOf(merged).some((marker) => !own.has(marker));
}

/** One character a byte, so that no line is re-encoded. Only UTF-16 must be decoded to be split. */
function losslessFormat(bytes: Buffer): TextFormat {
  const { encoding, bom } = decodeText(bytes).format;
  return encoding.startsWith("utf16")
    ? { encoding, bom, crlf: false }
    : { encoding: "latin1", bom: false, crlf: false };
}

function linesOf(bytes: Buffer): string[] {
  const { text, format } = decodeText(bytes);
  if (!format.encoding.startsWith("utf16")) return splitLines(bytes.toString("latin1"));
  return splitLines(format.crlf ? text.replaceAll("\n", "\r\n") : text);
}

function threeWay(base: string[], local: string[], repo: string[]): Region[] {
  return diff3Merge(local, base, repo).map(({ ok = [], conflict }) =>
    conflict ? { local: conflict.a, repo: conflict.b } : { agreed: ok },
  );
}

function twoWay(local: string[], repo: string[]): Region[] {
  return diffComm(local, repo).map(({ common, buffer1 = [], buffer2 = [] }) =>
    common ? { agreed: common } : { local: buffer1, repo: buffer2 },
  );
}

function written(region: Region, lineEnd: string): string {
  if ("agreed" in region) return region.agreed.join("");
  const lines = [
    "<<<<<<< this machine",
    ...region.local,
    "=======",
    ...region.repo,
    ">>>>>>> repo",
  ];
  return lines.map((line) => (line.endsWith("\n") ? line : line + lineEnd)).join("");
}
