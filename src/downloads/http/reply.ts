import { setMaxListeners } from "node:events";
import { DotError } from "../../model/errors.js";
import type { Reply } from "../../system/http.js";
import type { FetchOptions } from "../fetch-options.js";
import { checkDownloadSize, timedOut, timeoutSeconds } from "../limits.js";
import { cutOff } from "./failures.js";

export interface Watch {
  readonly signal: AbortSignal;
  /** Says that the server has sent something. */
  onReply(): void;
}

/** Runs requests until the server has been silent for too long, and then closes their connections. */
export async function whileAnswering<T>(work: (watch: Watch) => Promise<T>): Promise<T> {
  const seconds = timeoutSeconds();
  const stop = new AbortController();
  // Each redirect adds listeners, and the runtime would print a warning at the eleventh.
  setMaxListeners(0, stop.signal);
  const silence = setTimeout(() => stop.abort(timedOut(seconds)), seconds * 1000);
  try {
    return await work({ signal: stop.signal, onReply: () => silence.refresh() });
  } finally {
    clearTimeout(silence);
    stop.abort();
  }
}

export async function* readBody(
  reply: Reply,
  signal: AbortSignal,
  onProgress: NonNullable<FetchOptions["onProgress"]>,
): AsyncGenerator<Buffer> {
  const declared = reply.headers["content-length"];
  const total = declared === undefined ? undefined : Number(declared);
  checkDownloadSize(total ?? 0);
  let bytes = 0;
  onProgress(bytes, total);
  try {
    for await (const chunk of reply) {
      bytes += chunk.length;
      checkDownloadSize(bytes);
      onProgress(bytes, total);
      yield chunk;
    }
  } catch (error) {
    if (error instanceof DotError || reply.complete) throw error;
  }
  // A body of no declared length seems whole when the timeout closes its connection.
  if (signal.aborted) throw signal.reason;
  if (!reply.complete) throw cutOff(bytes, total);
}
