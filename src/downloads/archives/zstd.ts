import { ZSTDDecoder } from "zstddec/stream";
import type { Path } from "../../model/paths.js";
import { CHUNK_SIZE, readChunks } from "../../system/streamed-files.js";

/** A frame takes at least 8 bytes, so one chunk of sound input has fewer steps without output. */
const MAX_IDLE_STEPS = CHUNK_SIZE / 4;

/** The package overlooks libzstd's errors, and then yields nothing for ever. This notices that. */
export async function* decompress(file: Path): AsyncGenerator<Uint8Array> {
  const decoder = new ZSTDDecoder();
  await decoder.init();
  let idleSteps = 0;
  function* input(): Generator<Uint8Array> {
    for (const chunk of readChunks(file)) {
      idleSteps = 0;
      yield chunk;
    }
  }
  for (const chunk of decoder.decodeStreaming(input())) {
    if (chunk.length > 0) yield chunk;
    else if (++idleSteps > MAX_IDLE_STEPS) {
      throw new Error("the zstd data is invalid, or needs a window over 128 MiB");
    }
  }
}
