import { comparePaths } from "../model/paths.js";
import { decodeText, encodeText } from "../text/encoding.js";

/**
 * Three-way, for two hosts that saved one list: a line that either added is in, and one that
 * either removed is out. To git, two names added at the same place are a conflict.
 */
export function mergeLists(base: Buffer, ours: Buffer, theirs: Buffer): Buffer {
  const [was, mine, others] = [linesOf(base), linesOf(ours), linesOf(theirs)];
  const merged = mine.filter((line) => others.includes(line) || !was.includes(line));
  for (const line of others) {
    if (was.includes(line) || merged.includes(line)) continue;
    const isLater = (other: string): boolean =>
      comparePaths(other.toLowerCase(), line.toLowerCase()) > 0;
    const place = merged.findIndex(isLater);
    merged.splice(place < 0 ? merged.length : place, 0, line);
  }
  return encodeText(merged.map((line) => `${line}\n`).join(""), decodeText(ours).format);
}

function linesOf(bytes: Buffer): string[] {
  const { text } = decodeText(bytes);
  return text === "" ? [] : text.replace(/\n$/, "").split("\n");
}
