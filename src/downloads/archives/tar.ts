import { Readable } from "node:stream";
import { extract, type Header } from "tar-stream";
import { DotError } from "../../model/errors.js";
import { MIB } from "../../model/limits.js";
import { isExecutable } from "../../model/mode.js";
import { type Chunks, takingTurns } from "../../system/streamed-files.js";
import { type Member, type MemberSource, refusedMember } from "../members.js";

export const BLOCK_SIZE = 512;
/** Bytes that belong to no member's content have limits too, or endless padding would be a bomb. */
const MAX_PADDING = 16 * MIB;
const MAX_HEADERS_OF_A_MEMBER = 16 * BLOCK_SIZE;
/** The package's types lack this option, and a header's `byteOffset`. */
const OLD_FORMATS_TOO: object = { allowUnknownFormat: true };

/** `open` gives the tar's bytes from their start, each time that it is called. */
export function tarMembers(open: () => Chunks): MemberSource {
  return {
    async *list() {
      for await (const { header } of readEntries(open()))
        yield { ...toMember(header), mode: header.mode & 0o777 };
    },
    async *contents() {
      for await (const { header, content } of readEntries(open())) {
        yield header.type === "symlink" ? [Buffer.from(header.linkname ?? "")] : content;
      }
    },
  };
}

/** Whether a block starts with a header, which its checksum tells even in the oldest format. */
export function isTarHeader(block: Buffer): boolean {
  if (block.length < BLOCK_SIZE) return false;
  const summed = Buffer.from(block.subarray(0, BLOCK_SIZE)).fill(" ", 148, 156);
  const declared = Number.parseInt(block.toString("latin1", 148, 156), 8);
  return declared === summed.reduce((sum, byte) => sum + byte, 0);
}

async function* readEntries(chunks: Chunks): AsyncGenerator<{ header: Header; content: Chunks }> {
  let received = 0;
  let allowed = MAX_PADDING;
  let endOfMembers = 0;
  async function* counted(): AsyncGenerator<Uint8Array> {
    for await (const chunk of takingTurns(chunks)) {
      received += chunk.length;
      if (received > allowed) throw tooMuchPadding();
      if (chunk.length > 0) yield chunk;
    }
  }
  const parser = extract(OLD_FORMATS_TOO);
  const input = Readable.from(counted(), { highWaterMark: 1 });
  input
    .on("error", (error) => parser.destroy(error))
    .pipe(parser as unknown as NodeJS.WritableStream);
  try {
    for await (const entry of parser) {
      const { header } = entry;
      const size = header.type === "directory" ? 0 : header.size;
      allowed += size + MAX_HEADERS_OF_A_MEMBER;
      endOfMembers =
        (header as Header & { byteOffset: number }).byteOffset +
        Math.ceil(size / BLOCK_SIZE) * BLOCK_SIZE;
      yield { header, content: entry as AsyncIterable<Uint8Array> };
      entry.resume();
    }
  } finally {
    input.destroy();
  }
  // The parser accepts a tar that is cut off between two members.
  if (received <= endOfMembers) throw new Error("unexpected end of file");
}

function toMember({ name, type, size, mode, linkname, pax }: Header): Member {
  const isSparse = Object.keys(pax ?? {}).some((key) => key.startsWith("GNU.sparse."));
  const to = linkname ?? "";
  switch (isSparse ? undefined : type) {
    case "file":
    case "contiguous-file":
      return { kind: isExecutable(mode) ? "executable" : "file", name, size };
    case "directory":
      return { kind: "directory", name };
    case "symlink":
    case "link":
    case "character-device":
    case "block-device":
    case "fifo":
      if (size > 0) throw refusedMember(name, "has content, but is not a file");
      if (type === "symlink") return { kind: "symlink", name, size: Buffer.byteLength(to) };
      return type === "link" ? { kind: "hardlink", name, to } : { kind: "special", name };
    default:
      throw refusedMember(name, "is sparse, or of another kind that dot cannot unpack");
  }
}

function tooMuchPadding(): DotError {
  const message = `it unpacks to more than ${MAX_PADDING / MIB} MiB that belong to no file`;
  return new DotError("too-large", message, "use another download, or tell its publisher");
}
