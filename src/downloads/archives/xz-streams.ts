import { MIB } from "../../model/limits.js";
import type { Path } from "../../model/paths.js";
import { stat } from "../../system/read.js";
import { CHUNK_SIZE, readChunks } from "../../system/streamed-files.js";
import { MAX_MEMBERS } from "../limits.js";

// The layout is that of https://tukaani.org/xz/xz-file-format.txt: a stream has a header, blocks,
// an index of the blocks' sizes and a footer. Zeros may follow it.

export interface XzStream {
  readonly start: number;
  readonly end: number;
  readonly unpackedSize: number;
}

const HEADER_SIZE = 12;
const FOOTER_SIZE = 12;
const MAX_INDEX_SIZE = 16 * MIB;

/** Finds the streams of an xz file from its end, without decoding them. */
export function findXzStreams(file: Path): XzStream[] {
  const streams: XzStream[] = [];
  for (let end = stat(file)?.size ?? 0; end > 0; ) {
    const stream = streamBefore(file, beforePadding(file, end));
    if (streams.push(stream) > MAX_MEMBERS) throw new Error("it has too many xz streams");
    end = stream.start;
  }
  return streams.reverse();
}

function beforePadding(file: Path, end: number): number {
  const tail = read(file, Math.max(0, end - CHUNK_SIZE), end);
  return end - tail.length + tail.findLastIndex((byte) => byte !== 0) + 1;
}

function streamBefore(file: Path, end: number): XzStream {
  const footer = read(file, end - FOOTER_SIZE, end);
  const indexSize = (footer.readUInt32LE(4) + 1) * 4;
  if (footer.toString("latin1", 10) !== "YZ" || indexSize > MAX_INDEX_SIZE) throw badEnd();
  const indexStart = end - FOOTER_SIZE - indexSize;
  const next = numbersIn(read(file, indexStart + 1, end - FOOTER_SIZE));
  let start = indexStart - HEADER_SIZE;
  let unpackedSize = 0;
  for (let blocks = next(); blocks > 0; blocks--) {
    start -= Math.ceil(next() / 4) * 4;
    unpackedSize += next();
  }
  if (!(start >= 0)) throw badEnd();
  return { start, end, unpackedSize };
}

/** Reads one number a call. Each byte gives seven bits, and its high bit says that more follow. */
function numbersIn(bytes: Buffer): () => number {
  let at = 0;
  return () => {
    for (let value = 0, scale = 1; ; scale *= 128) {
      const byte = bytes[at++];
      if (byte === undefined) throw badEnd();
      value += (byte & 127) * scale;
      if (byte < 128) return value;
    }
  };
}

function read(file: Path, start: number, end: number): Buffer {
  if (start < 0) throw badEnd();
  return Buffer.concat([...readChunks(file, start, end)]);
}

function badEnd(): Error {
  return new Error("the xz data has no proper end");
}
