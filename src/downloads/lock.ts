import { LOCK_HEADING, type Pin } from "../model/download.js";
import { DotError } from "../model/errors.js";
import type { FileMerger } from "../model/merger.js";
import { comparePaths, type Path } from "../model/paths.js";
import { decodeText, readConfig } from "../text/encoding.js";

// A lock has one line for each download: its pin, then its address.

/** The pins, by address. */
export type Pins = ReadonlyMap<string, Pin>;

const LINE = /^([0-9a-f]{40}|[0-9a-f]{64})\s+(\S+)(?:\s+(\S+))?$/i;

/** A lock that is not there has no pins. One that is damaged throws, so that nothing is pinned anew by accident. */
export function readLock(path: Path): Pins {
  return parseLock(readConfig(path)?.text ?? "", path);
}

export function formatLock(pins: Pins): Buffer {
  const lines = [...pins]
    .sort(([a], [b]) => comparePaths(a, b))
    .map(([address, pin]) => `${pin}  ${address}`);
  return Buffer.from([LOCK_HEADING, ...lines, ""].join("\n"));
}

/** Where two hosts have pinned one download differently, the pin that reached the remote first wins. */
export const mergeLocks: FileMerger = (baseLock, ourLock, theirLock) => {
  const [base, ours, theirs] = [baseLock, ourLock, theirLock].map(parseIfSound);
  if (!base || !ours || !theirs) return undefined;
  const merged = new Map<string, Pin>();
  for (const address of new Set([...ours.keys(), ...theirs.keys()])) {
    const isTheirsUnchanged = theirs.get(address) === base.get(address);
    const pin = (isTheirsUnchanged ? ours : theirs).get(address);
    if (pin) merged.set(address, pin);
  }
  return formatLock(merged);
};

function parseIfSound(bytes: Buffer): Pins | undefined {
  try {
    return parseLock(decodeText(bytes).text, "the lock");
  } catch {
    return undefined;
  }
}

function parseLock(text: string, name: string): Pins {
  const pins = new Map<string, Pin>();
  for (const [index, raw] of text.split(/\r\n?|\n/).entries()) {
    const line = raw.replace(/(?:^|\s)#.*/, "").trim();
    if (line === "") continue;
    const refusal = (fault: string): DotError =>
      new DotError(
        "config",
        `${name}, line ${index + 1}: ${fault}`,
        "take the file back from git; or delete that line, and `dot apply` pins the download anew",
      );
    const [, written, url, ref] = LINE.exec(line) ?? [];
    if (!written || !url) throw refusal("it is not a pin followed by a URL");
    const [address, pin] = [ref ? `${url} ${ref}` : url, written.toLowerCase()];
    if ((pins.get(address) ?? pin) !== pin) throw refusal(`${url} has two pins`);
    pins.set(address, pin);
  }
  return pins;
}
