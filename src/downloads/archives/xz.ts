import { setImmediate } from "node:timers/promises";
import xz from "xz-decompress";
import { DotError } from "../../model/errors.js";
import type { Path } from "../../model/paths.js";
import { readChunks } from "../../system/streamed-files.js";
import { checkUnpackedSize } from "../limits.js";
import { findXzStreams } from "./xz-streams.js";

/** The package's errors end in the numbers of XZ_MEMLIMIT_ERROR and XZ_OPTIONS_ERROR. */
const UNSUPPORTED = /error code [46]$/;

/** The package stops after one stream, so each stream of the file is given to it separately. */
export async function* decompress(file: Path): AsyncGenerator<Uint8Array> {
  const streams = findXzStreams(file);
  checkUnpackedSize(streams.reduce((sum, { unpackedSize }) => sum + unpackedSize, 0));
  for (const { start, end } of streams) yield* decodeStream(readChunks(file, start, end));
}

async function* decodeStream(input: Generator<Buffer, undefined>): AsyncGenerator<Uint8Array> {
  const source = new ReadableStream<Uint8Array>({
    pull(controller) {
      const { value } = input.next();
      if (value) controller.enqueue(value);
      else controller.close();
    },
  });
  const reader = new xz.XzReadableStream(source).getReader();
  try {
    for (let step = await reader.read(); !step.done; step = await reader.read()) yield step.value;
  } catch (cause) {
    if (!UNSUPPORTED.test(String(cause))) throw new Error("the xz data is invalid", { cause });
    throw new DotError(
      "bad-archive",
      "dot cannot read xz with a SHA-256 check, a BCJ or delta filter, or a dictionary over 64 MiB",
      "use the publisher's .tar.gz or .zip",
    );
  } finally {
    // Cancelling lets the next stream have the package's one decoder. The wait lets a step that is
    // under way end first, as it would write to freed memory.
    await setImmediate();
    await reader.cancel().catch(() => {});
    input.return(undefined);
  }
}
