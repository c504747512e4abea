import {
  chmodSync,
  closeSync,
  constants,
  existsSync,
  fstatSync,
  fsyncSync,
  ftruncateSync,
  lstatSync,
  openSync,
  readFileSync,
  rmSync,
  writeSync,
} from "node:fs";
import { joinPath } from "../../model/paths.js";
import type { Effect, Replacement } from "../../model/plan.js";
import type { FileSnapshot } from "../../model/snapshot.js";
import { expand } from "../home.js";
import { places } from "../places.js";
import { lstat } from "../read.js";
import { createFile, flushDirectory } from "../write.js";

/** An effect that gives a file other content. */
export interface Rewrite extends Replacement {
  readonly before: FileSnapshot;
  readonly after: FileSnapshot;
}

export function isRewrite(effect: Effect): effect is Rewrite {
  if (effect.type === "move") return false;
  const { before, after } = effect;
  return before.kind === "file" && after.kind === "file" && !before.hardlinkTo && !after.hardlinkTo;
}

/**
 * Writes into a file that no rename can replace. Such a write can stop halfway, so a note beside the
 * ledger names the file for that time, and the journal has the bytes to repair it with.
 */
export class InPlaceWriter {
  readonly #note: string;
  /** The text of the note; empty if there is none. */
  #noted: string;

  constructor(
    tag: string | number,
    private readonly bytesOf: (file: FileSnapshot) => Buffer,
  ) {
    this.#note = expand(joinPath(places().state, `.dot-${tag}-in-place.tmp`));
    this.#noted = existsSync(this.#note) ? readFileSync(this.#note, "utf8") : "";
  }

  write(effect: Rewrite): void {
    const bytes = this.bytesOf(effect.after);
    rmSync(this.#note, { force: true });
    createFile(this.#note, Buffer.from(markerText(effect)), { mode: 0o600, durable: true });
    flushDirectory(expand(places().state));
    this.#noted = markerText(effect);
    overwrite(expand(effect.path), bytes, effect.after.mode);
    this.forget();
  }

  /** The effect for which, or for whose inverse, a write was begun and not finished. */
  unfinishedAmong(effects: readonly Effect[]): Rewrite | undefined {
    if (this.#noted === "") return undefined;
    return effects.filter(isRewrite).find((effect) => markerText(effect) === this.#noted);
  }

  /** Puts back what an unfinished write found, unless somebody has edited the file since. */
  repair({ path, before, after }: Rewrite): void {
    const [old, next] = [this.bytesOf(before), this.bytesOf(after)];
    const stats = lstat(path);
    if (stats?.isFile() && stats.size <= Math.max(old.length, next.length)) {
      const found = readFileSync(expand(path));
      if (found.equals(old)) setMode(expand(path), before.mode);
      else if (isPartialWrite(found, old, next)) overwrite(expand(path), old, before.mode);
    }
    this.forget();
  }

  forget(): void {
    this.#noted = "";
    if (existsSync(this.#note)) rmSync(this.#note);
  }
}

function markerText({ path, before, after }: Rewrite): string {
  return JSON.stringify([path, ...[before.hash, after.hash].sort()]);
}

/** Whether writing one text over the other can leave this. A power cut fills new space with zeros. */
function isPartialWrite(found: Buffer, a: Buffer, b: Buffer): boolean {
  const shorter = Math.min(a.length, b.length);
  if (found.length < shorter || found.length > Math.max(a.length, b.length)) return false;
  return found.every((byte, at) => byte === a[at] || byte === b[at] || (at >= shorter && !byte));
}

function overwrite(path: string, bytes: Buffer, mode: number): void {
  const present = lstatSync(path);
  // While it is written, the file is no wider than either mode.
  const isOwn = present.uid === process.geteuid?.();
  setMode(path, (present.mode & mode & 0o7777) | (isOwn ? 0o600 : 0));
  const descriptor = openSync(path, constants.O_WRONLY | constants.O_NOFOLLOW);
  try {
    // The end is written first, so that a full disk fails the write before any old byte is
    // overwritten.
    const overlap = Math.min(fstatSync(descriptor).size, bytes.length);
    writeRange(descriptor, bytes, overlap, bytes.length);
    writeRange(descriptor, bytes, 0, overlap);
    ftruncateSync(descriptor, bytes.length);
    setMode(path, mode);
    fsyncSync(descriptor);
  } finally {
    closeSync(descriptor);
  }
}

function writeRange(descriptor: number, bytes: Buffer, start: number, end: number): void {
  for (let at = start; at < end; ) at += writeSync(descriptor, bytes, at, end - at, at);
}

/** Only its owner may chmod a file, even to the mode that it has. */
function setMode(path: string, mode: number): void {
  if ((lstatSync(path).mode & 0o7777) !== mode) chmodSync(path, mode);
}
