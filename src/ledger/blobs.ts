import { and, eq, sql } from "drizzle-orm";
import { DotError } from "../model/errors.js";
import { joinPath, type Path, relativePath } from "../model/paths.js";
import type { Fingerprint } from "../model/snapshot.js";
import { hashBytes } from "../system/hash.js";
import { places } from "../system/places.js";
import { exists, readBytes } from "../system/read.js";
import { decrypt, encrypt, tryDecrypt } from "./cipher.js";
import { compress, decompress } from "./compression.js";
import { type Ledger, orm, prepared, statement } from "./connection.js";
import { inserter } from "./inserter.js";
import { selectColumn } from "./references.js";
import { blobs } from "./schema/core.js";

export type Blob = typeof blobs.$inferSelect;

type Key = Pick<Fingerprint, "hash" | "size">;

const byKey = prepared((ledger) =>
  orm(ledger)
    .select()
    .from(blobs)
    .where(and(eq(blobs.hash, sql.placeholder("hash")), eq(blobs.size, sql.placeholder("size"))))
    .prepare(),
);

const byId = statement<Blob>("select * from blobs where id = ?");

const insert = inserter(blobs);

/**
 * Stores bytes once, and returns their id. If a blob has the same hash, the bytes are compared too.
 */
export function putBlob(
  ledger: Ledger,
  { hash, size }: Key,
  bytes: Buffer,
  isSecret = false,
): number {
  const sameHash = byKey(ledger).all({ hash, size });
  const kept = sameHash.find((blob) => holds(blob, bytes));
  if (kept) return kept.id;
  // If the same bytes are stored as a secret for another file, they are a secret for this one too.
  if (isSecret || (size > 0 && sameHash.some(({ encoding }) => isEncryption(encoding)))) {
    return insert(ledger, { hash, size, encoding: "aes", data: encrypt(bytes) });
  }
  const packed = compress(bytes);
  const encoding = packed ? "deflate" : "raw";
  return insert(ledger, { hash, size, encoding, data: packed ?? bytes });
}

/** Bytes are stored as they are up to this size, at which a reference would save nothing. */
const MAX_COPIED_SIZE = 256;

/** As `putBlob`, for the bytes of a file in the store of downloads. The blob only names that file. */
export function putDownloadBlob(ledger: Ledger, key: Key, bytes: Buffer, file: Path): number {
  const { hash, size } = key;
  if (size <= MAX_COPIED_SIZE) return putBlob(ledger, key, bytes);
  const sameHash = byKey(ledger).all({ hash, size });
  const data = Buffer.from(relativePath(file, places().downloads));
  return (
    sameHash.find((blob) => holds(blob, bytes))?.id ??
    insert(ledger, { hash, size, encoding: "download", data })
  );
}

/** The ids of the stored downloads that blobs refer to. */
export function downloadsInUse(ledger: Ledger): string[] {
  return selectColumn(
    ledger,
    sql`select distinct substr(name, 1, instr(name, '/') - 1)
      from (select cast(data as text) as name from blobs where encoding = 'download')`,
  );
}

/** Stores the age encryption of the bytes that have this hash and size. */
export function putAgeBlob(ledger: Ledger, { hash, size }: Key, encrypted: Buffer): number {
  return insert(ledger, { hash, size, encoding: "age", data: encrypted });
}

export function findBlob(ledger: Ledger, { hash, size }: Key): number | undefined {
  const first = byKey(ledger).get({ hash, size });
  // A later blob of the same content was stored because the download had been deleted.
  return (first?.encoding === "download" ? byKey(ledger).all({ hash, size }).at(-1) : first)?.id;
}

export function getBlob(ledger: Ledger, id: number): Blob {
  const blob = byId(ledger).get(id);
  if (blob) return blob;
  throw new DotError(
    "content-gone",
    "that content is no longer in the ledger",
    "`dot history <file>` lists the versions that are",
  );
}

/**
 * A blob's bytes, checked against its hash. For a blob that age has encrypted, the caller passes
 * the decrypted bytes.
 */
export function decodeBlob(blob: Blob, decrypted?: Buffer): Buffer {
  const bytes = decrypted ?? unpacked(blob);
  if (bytes && hashBytes(bytes) === blob.hash) return bytes;
  if (blob.encoding === "download") {
    const message = `that content was a download, which is no longer in ${places().downloads}`;
    throw new DotError("content-gone", message, "`dot apply` downloads again what dot.lock pins");
  }
  throw new DotError(
    "ledger-damaged",
    `the ledger's copy of the content ${blob.hash} is damaged`,
    "run `dot doctor --repair`",
  );
}

function unpacked({ encoding, data }: Blob): Buffer | undefined {
  if (encoding === "aes") return decrypt(data);
  if (encoding === "download") {
    const file = joinPath(places().downloads, data.toString());
    return exists(file) ? readBytes(file) : undefined;
  }
  return encoding === "deflate" ? decompress(data) : data;
}

function holds(blob: Blob, bytes: Buffer): boolean {
  if (blob.encoding === "age") return false;
  return (blob.encoding === "aes" ? tryDecrypt(blob.data) : unpacked(blob))?.equals(bytes) ?? false;
}

function isEncryption(encoding: Blob["encoding"]): boolean {
  return encoding === "age" || encoding === "aes";
}
