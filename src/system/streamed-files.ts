import { closeSync, fchmodSync, openSync, readSync, writeFileSync } from "node:fs";
import { open } from "node:fs/promises";
import { setImmediate } from "node:timers/promises";
import type { Path } from "../model/paths.js";
import { expand } from "./home.js";
import { inheritOwner } from "./owner.js";

// Files that may be too large to hold in memory.

export type Chunks = AsyncIterable<Uint8Array> | Iterable<Uint8Array>;

export const CHUNK_SIZE = 64 * 1024;
const FLUSHES_AT_ONCE = 16;

/** The bytes of a file from `start` up to `end`. */
export function* readChunks(path: Path, start = 0, end = Infinity): Generator<Buffer, undefined> {
  const descriptor = openSync(expand(path), "r");
  try {
    for (let at = start; at < end; ) {
      const chunk = Buffer.allocUnsafe(Math.min(CHUNK_SIZE, end - at));
      const length = readSync(descriptor, chunk, 0, chunk.length, at);
      if (length === 0) return;
      at += length;
      yield chunk.subarray(0, length);
    }
  } finally {
    closeSync(descriptor);
  }
}

/** Creates a file with exactly this mode. Throws EEXIST rather than write to or through anything. */
export async function writeChunks(path: Path, mode: number, chunks: Chunks): Promise<void> {
  const descriptor = openSync(expand(path), "wx", 0o600);
  try {
    inheritOwner(expand(path));
    fchmodSync(descriptor, mode);
    for await (const chunk of takingTurns(chunks)) writeFileSync(descriptor, chunk);
  } finally {
    closeSync(descriptor);
  }
}

/** Lets sockets and timers run between chunks, which a chain of promises alone never does. */
export async function* takingTurns(chunks: Chunks): AsyncGenerator<Uint8Array> {
  for await (const chunk of chunks) {
    yield chunk;
    await setImmediate();
  }
}

/** Flushes several files at a time, so that the file system can commit them together. */
export async function flushFiles(paths: readonly Path[]): Promise<void> {
  for (let at = 0; at < paths.length; at += FLUSHES_AT_ONCE) {
    await Promise.all(paths.slice(at, at + FLUSHES_AT_ONCE).map(flush));
  }
}

async function flush(path: Path): Promise<void> {
  const file = await open(expand(path), "r");
  try {
    await file.sync();
  } finally {
    await file.close();
  }
}
