import { type Hunk, hunksOf } from "./line-changes.js";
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
  return mergeWith(base, local, repo, (region) => region);
}

/** The same, but lines that overlap are all kept, the local ones first. */
export function mergeTextKeepingBoth(base: Buffer | undefined, local: Buffer, repo: Buffer): Merge {
  return mergeWith(base, local, repo, (region) => ({ agreed: linesOfBoth(region) }));
}

function mergeWith(
  base: Buffer | undefined,
  local: Buffer,
  repo: Buffer,
  settle: (region: Region) => Region,
): Merge {
  if (local.equals(repo) || base?.equals(repo)) return { type: "clean", bytes: local };
  if (base?.equals(local)) return { type: "clean", bytes: repo };
  const format = losslessFormat(local);
  if (isBinary(local) || isBinary(repo) || losslessFormat(repo).encoding !== format.encoding) {
    return { type: "binary" };
  }

  const [ours, theirs] = [linesOf(local), linesOf(repo)];
  const regions = (base ? threeWay(linesOf(base), ours, theirs) : twoWay(ours, theirs)).map(settle);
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

/** A three-way merge that keeps the lines of both sides where they overlap. */
export function unionOf(base: string[], ours: string[], theirs: string[]): string[] {
  return threeWay(base, ours, theirs).flatMap(linesOfBoth);
}

function linesOfBoth(region: Region): string[] {
  if ("agreed" in region) return region.agreed;
  return [...region.local, ...region.repo.filter((line) => !region.local.includes(line))];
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

/** On `diff`'s hunks: node-diff3 takes minutes over a few thousand lines that often repeat. */
function threeWay(base: string[], local: string[], repo: string[]): Region[] {
  const [ours, theirs] = [hunksOf(base, local), hunksOf(base, repo)];
  const isOurs = new Set(ours);
  const groups: { from: number; to: number; hunks: Hunk[] }[] = [];
  for (const hunk of [...ours, ...theirs].sort((a, b) => a.from - b.from || a.to - b.to)) {
    const last = groups.at(-1);
    if (last?.hunks.some((other) => collide(other, hunk))) {
      last.hunks.push(hunk);
      last.to = Math.max(last.to, hunk.to);
    } else groups.push({ from: hunk.from, to: hunk.to, hunks: [hunk] });
  }

  const regions = groups.flatMap(({ from, to, hunks }, index): Region[] => {
    const side = (own: boolean): string[] =>
      patched(
        base,
        from,
        to,
        hunks.filter((hunk) => isOurs.has(hunk) === own),
      );
    const [only, ...others] = hunks;
    const changed =
      only && others.length === 0 ? [{ agreed: only.lines }] : twoWay(side(true), side(false));
    return [{ agreed: base.slice(groups[index - 1]?.to ?? 0, from) }, ...changed];
  });
  return [...regions, { agreed: base.slice(groups.at(-1)?.to ?? 0) }];
}

/** Changes to neighbouring lines do not collide. An insertion collides with whatever it touches. */
function collide(a: Hunk, b: Hunk): boolean {
  const isInsertion = ({ from, to }: Hunk): boolean => from === to;
  return b.from < a.to || (b.from === a.to && (isInsertion(a) || isInsertion(b)));
}

function patched(base: string[], from: number, to: number, hunks: readonly Hunk[]): string[] {
  const parts = hunks.flatMap((hunk, index) => [
    base.slice(hunks[index - 1]?.to ?? from, hunk.from),
    hunk.lines,
  ]);
  return [...parts, base.slice(hunks.at(-1)?.to ?? from, to)].flat();
}

function twoWay(local: string[], repo: string[]): Region[] {
  const hunks = hunksOf(local, repo);
  const regions = hunks.flatMap(({ from, to, lines }, index): Region[] => [
    { agreed: local.slice(hunks[index - 1]?.to ?? 0, from) },
    { local: local.slice(from, to), repo: lines },
  ]);
  return [...regions, { agreed: local.slice(hunks.at(-1)?.to ?? 0) }];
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
