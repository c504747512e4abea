import { createHash } from "node:crypto";
import type { Pin, UrlSource } from "../../model/download.js";
import { DotError } from "../../model/errors.js";
import { usualMode } from "../../model/mode.js";
import type { Path } from "../../model/paths.js";
import type { Reply } from "../../system/http.js";
import { type Chunks, writeChunks } from "../../system/streamed-files.js";
import { gunzip } from "../archives/gzip.js";
import type { FetchOptions } from "../fetch-options.js";
import { checkDownloadSize } from "../limits.js";
import { followRedirects } from "./follow-redirects.js";
import { readBody, whileAnswering } from "./reply.js";
import { refuseWebPage } from "./web-page.js";

const STRONG_HASHES = ["sha256", "sha384", "sha512"];

/** Writes what a URL gives into a new file, checks it against any pin, and returns its SHA-256. */
export async function downloadFile(
  source: UrlSource,
  { pin, onProgress }: FetchOptions,
  file: Path,
): Promise<Pin> {
  return whileAnswering(async (watch) => {
    const { reply } = await followRedirects(source.url, {
      ...watch,
      allowsPlainHttp:
        pin !== undefined || STRONG_HASHES.some((it) => source.recipe?.checksums[it]),
    });
    const body = readBody(reply, watch.signal, (bytes, total) => {
      watch.onReply();
      onProgress?.(bytes, total);
    });
    const actual = await writeAndHash(file, decode(body, reply, source));
    if (actual === pin) return actual;
    refuseWebPage(source, file, reply.headers["content-type"], actual);
    if (pin === undefined) return actual;
    throw new DotError(
      "pin-mismatch",
      `its SHA-256 is ${actual}, but the pin is ${pin}`,
      "if the change is expected, `dot upgrade <path>` takes the new bytes",
    );
  });
}

/**
 * dot asks for no encoding, but some servers label every .gz as gzip-encoded, and others compress
 * regardless. So an archive or a .gz is taken as it is sent, and any other file is decoded.
 */
async function* decode(body: Chunks, reply: Reply, source: UrlSource): AsyncGenerator<Uint8Array> {
  const encoding = reply.headers["content-encoding"]?.toLowerCase() ?? "";
  const isGzip = encoding === "gzip" || encoding === "x-gzip";
  const isPacked =
    source.type === "archive" || /\.(?:t?gz|svgz|br|zst)$/i.test(new URL(source.url).pathname);
  if (isPacked || !(isGzip || ["br", "zstd", "deflate", "compress"].includes(encoding))) {
    return yield* body;
  }
  const hint = "use another URL for this file";
  if (!isGzip) throw new DotError("download", `the server has encoded it as ${encoding}`, hint);
  try {
    yield* gunzip(body);
  } catch (error) {
    if (error instanceof DotError) throw error;
    throw new DotError("download", "the server's gzip encoding of it is damaged", hint);
  }
}

export async function writeAndHash(file: Path, chunks: Chunks): Promise<Pin> {
  const hash = createHash("sha256");
  async function* hashed(): AsyncGenerator<Uint8Array> {
    let size = 0;
    for await (const chunk of chunks) {
      size += chunk.length;
      checkDownloadSize(size);
      hash.update(chunk);
      yield chunk;
    }
  }
  await writeChunks(file, usualMode(false), hashed());
  return hash.digest("hex");
}
