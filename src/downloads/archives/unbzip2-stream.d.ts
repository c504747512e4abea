// The package has no types.

declare module "@openpgp/unbzip2-stream/lib/bit_iterator.js" {
  export interface Bits {
    readonly bytesRead: number;
  }
  export default function bitIterator(nextChunk: () => Uint8Array): Bits;
}

declare module "@openpgp/unbzip2-stream/lib/bzip2.js" {
  import type { Bits } from "@openpgp/unbzip2-stream/lib/bit_iterator.js";

  const bzip2: {
    /** Reads the start of a stream, and returns its block size, from 1 to 9. */
    header(bits: Bits): number;
    /** Decodes one block. Returns the stream's checksum so far, or null at the stream's end. */
    decompress(
      bits: Bits,
      write: (byte: number) => void,
      work: Int32Array,
      size: number,
      checksum: number,
    ): number | null;
  };
  export default bzip2;
}
