import type { Compression } from "../../model/download.js";
import { DotError } from "../../model/errors.js";
import type { Path } from "../../model/paths.js";
import { readStart } from "../../system/read.js";
import { type Chunks, readChunks } from "../../system/streamed-files.js";
import { type Unpacked, unpack } from "../unpack.js";
import { gunzip } from "./gzip.js";
import { BLOCK_SIZE, isTarHeader, tarMembers } from "./tar.js";

type Decompress = (file: Path) => Chunks;

/** Each compression, by the hex of a file's first bytes. zstd may start with a skippable frame. */
export const DECODERS: Record<Compression, [magic: RegExp, load: () => Promise<Decompress>]> = {
  gzip: [/^1f8b/, async () => (file) => gunzip(readChunks(file))],
  xz: [/^fd377a585a00/, async () => (await import("./xz.js")).decompress],
  bzip2: [/^425a683[1-9]/, async () => (await import("./bzip2.js")).decompress],
  zstd: [/^(?:28b52ffd|5.2a4d18)/, async () => (await import("./zstd.js")).decompress],
};
const ZIP = /^504b(?:0304|0506)/;

/** Unpacks an archive into an empty directory. Its content tells its kind. */
export async function unpackArchive(file: Path, root: Path): Promise<Unpacked> {
  try {
    return await unpackByKind(file, root);
  } catch (cause) {
    const { message, syscall } = cause as NodeJS.ErrnoException;
    // A failed system call, as on a full disk, is no fault of the archive.
    if (cause instanceof DotError || syscall !== undefined) throw cause;
    const hint = "run the command again; if it is still damaged, tell its publisher";
    throw new DotError("bad-archive", `the archive is damaged or cut off: ${message}`, hint, {
      cause,
    });
  }
}

async function unpackByKind(file: Path, root: Path): Promise<Unpacked> {
  const start = readStart(file, BLOCK_SIZE);
  if (isTarHeader(start))
    return unpack(
      tarMembers(() => readChunks(file)),
      root,
    );
  const hex = start.toString("hex");
  if (ZIP.test(hex)) {
    const { withZipMembers } = await import("./zip.js");
    return withZipMembers(file, (members) => unpack(members, root));
  }
  const decompress = await Object.values(DECODERS).find(([magic]) => magic.test(hex))?.[1]();
  if (!decompress) throw noArchive("it is not a tar or zip archive");
  return unpack(
    tarMembers(() => requireTar(decompress(file))),
    root,
  );
}

/** Passes the chunks on, if they start with a tar's header. */
async function* requireTar(chunks: Chunks): AsyncGenerator<Uint8Array> {
  let start: Buffer | undefined = Buffer.alloc(0);
  for await (const chunk of chunks) {
    if (start === undefined) {
      yield chunk;
      continue;
    }
    start = Buffer.concat([start, chunk]);
    if (start.length < BLOCK_SIZE) continue;
    if (!isTarHeader(start)) break;
    yield start;
    start = undefined;
  }
  if (start !== undefined) throw noArchive("it is compressed, but holds no tar archive");
}

function noArchive(cause: string): DotError {
  const hint = "check the URL; for a single file, use `url:` in place of `archive:`";
  return new DotError("bad-archive", cause, hint);
}
