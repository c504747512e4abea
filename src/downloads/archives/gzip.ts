import { pipeline, Readable } from "node:stream";
import { createGunzip } from "node:zlib";
import { CHUNK_SIZE, type Chunks } from "../../system/streamed-files.js";

export function gunzip(chunks: Chunks): AsyncIterable<Uint8Array> {
  // The reader of the last stream gets every error of the pipeline.
  return pipeline(Readable.from(chunks), createGunzip({ chunkSize: CHUNK_SIZE }), () => {});
}
