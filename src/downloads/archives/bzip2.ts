import bitIterator from "@openpgp/unbzip2-stream/lib/bit_iterator.js";
import bzip2 from "@openpgp/unbzip2-stream/lib/bzip2.js";
import type { Path } from "../../model/paths.js";
import { stat } from "../../system/read.js";
import { CHUNK_SIZE, readChunks } from "../../system/streamed-files.js";
import { checkBzip2Ratio } from "../limits.js";

const BLOCK_UNIT = 100_000;

/**
 * Decodes block by block. The package's own stream is not used: it holds a block, which can give
 * 45 MB, as an array of numbers, and it cannot be cancelled.
 */
export function* decompress(file: Path): Generator<Uint8Array> {
  const size = stat(file)?.size ?? 0;
  const input = readChunks(file);
  try {
    const bits = bitIterator(() => {
      const { value } = input.next();
      if (!value) throw new Error("unexpected end of file");
      return value;
    });
    let unpacked = 0;
    while (bits.bytesRead < size) {
      for (const chunk of decodeStream(bits)) {
        unpacked += chunk.length;
        checkBzip2Ratio(size, unpacked);
        yield chunk;
      }
    }
  } finally {
    input.return(undefined);
  }
}

function* decodeStream(bits: ReturnType<typeof bitIterator>): Generator<Uint8Array> {
  const work = new Int32Array(bzip2.header(bits) * BLOCK_UNIT);
  const full: Uint8Array[] = [];
  let chunk = new Uint8Array(CHUNK_SIZE);
  let length = 0;
  const write = (byte: number): void => {
    chunk[length++] = byte;
    if (length < CHUNK_SIZE) return;
    full.push(chunk);
    chunk = new Uint8Array(CHUNK_SIZE);
    length = 0;
  };
  for (let checksum: number | null = 0; checksum !== null; ) {
    checksum = bzip2.decompress(bits, write, work, work.length, checksum);
    yield* full.splice(0);
  }
  yield chunk.subarray(0, length);
}
