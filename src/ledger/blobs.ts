import { and, eq, sql } from "drizzle-orm";
import { DotError } from "../model/errors.js";
import type { Fingerprint } from "../model/snapshot.js";
import { hashBytes } from "../system/hash.js";
import { decrypt, encrypt, tryDecrypt } from "./cipher.js";
import { compress, decompress } from "./compression.js";
import { type Ledger, orm, prepared } from "./connection.js";
import { inserter } from "./inserter.js";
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

const byId = prepared((ledger) =>
  orm(ledger)
    .select()
    .from(blobs)
    .where(eq(blobs.id, sql.placeholder("id")))
    .prepare(),
);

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

/** Stores the age encryption of the bytes that have this hash and size. */
export function putAgeBlob(ledger: Ledger, { hash, size }: Key, encrypted: Buffer): number {
  return insert(ledger, { hash, size, encoding: "age", data: encrypted });
}

export function findBlob(ledger: Ledger, { hash, size }: Key): number | undefined {
  return byKey(ledger).get({ hash, size })?.id;
}

export function getBlob(ledger: Ledger, id: number): Blob {
  const blob = byId(ledger).get({ id });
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
  throw new DotError(
    "ledger-damaged",
    `the ledger's copy of the content ${blob.hash} is damaged`,
    "run `dot doctor --repair`",
  );
}

function unpacked({ encoding, data }: Blob): Buffer | undefined {
  if (encoding === "aes") return decrypt(data);
  return encoding === "deflate" ? decompress(data) : data;
}

function holds(blob: Blob, bytes: Buffer): boolean {
  if (blob.encoding === "age") return false;
  return (blob.encoding === "aes" ? tryDecrypt(blob.data) : unpacked(blob))?.equals(bytes) ?? false;
}

function isEncryption(encoding: Blob["encoding"]): boolean {
  return encoding === "age" || encoding === "aes";
}
