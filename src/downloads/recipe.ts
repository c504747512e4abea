import { createHash } from "node:crypto";
import type { Compression, Recipe } from "../model/download.js";
import { DotError } from "../model/errors.js";
import { usualMode } from "../model/mode.js";
import { type Path, withSuffix } from "../model/paths.js";
import { readBytes, readStart, stat } from "../system/read.js";
import { readChunks, writeChunks } from "../system/streamed-files.js";
import { checkUnpackedSize } from "./limits.js";

const LONGEST_MAGIC = 8;

/** Throws unless the file has the recipe's size and checksums. */
export function checkReceived({ size, checksums }: Recipe, file: Path): void {
  if (size !== undefined) requireSame("size", `${stat(file)?.size}`, `${size}`);
  for (const [algorithm, expected] of Object.entries(checksums)) {
    const hash = createHash(algorithm);
    for (const chunk of readChunks(file)) hash.update(chunk);
    requireSame(algorithm, hash.digest("hex"), expected);
  }
}

/** Decompresses and filters a file into new ones beside it, and returns the last. */
export async function convert({ decompress, filter }: Recipe, received: Path): Promise<Path> {
  let file = received;
  if (decompress) {
    file = withSuffix(received, ".plain");
    await writeChunks(file, usualMode(false), decompressed(received, decompress));
  }
  if (!filter) return file;
  const filtered = withSuffix(received, ".filtered");
  await writeChunks(filtered, usualMode(false), [filter(readBytes(file))]);
  return filtered;
}

async function* decompressed(file: Path, compression: Compression): AsyncGenerator<Uint8Array> {
  const [magic, load] = (await import("./archives/unpack-archive.js")).DECODERS[compression];
  const refusal = (cause?: unknown): DotError =>
    new DotError(
      "bad-archive",
      `it is damaged, or not compressed with ${compression}`,
      "check the URL and `decompress`",
      { cause },
    );
  if (!magic.test(readStart(file, LONGEST_MAGIC).toString("hex"))) throw refusal();
  let size = 0;
  try {
    for await (const chunk of (await load())(file)) {
      size += chunk.length;
      checkUnpackedSize(size);
      yield chunk;
    }
  } catch (error) {
    throw error instanceof DotError ? error : refusal(error);
  }
}

function requireSame(name: string, actual: string, expected: string): void {
  if (actual === expected) return;
  throw new DotError(
    "pin-mismatch",
    `its ${name} is ${actual}, but its \`checksum\` says ${expected}`,
    "if the change is expected, correct the `checksum`; `dot upgrade` downloads it anew",
  );
}
