import { and, eq, sql } from "drizzle-orm";
import { hashOf } from "../disk/hash.js";
import { DotError } from "../model/errors.js";
import type { Fingerprint } from "../model/snapshot.js";
import { decrypt, encrypt, tryDecrypt } from "./cipher.js";
import { compress, decompress } from "./compression.js";
import { inserter } from "./inserter.js";
import { type Db, prepared } from "./open.js";
import { blobs } from "./schema/core.js";

export type Blob = typeof blobs.$inferSelect;

type Key = Pick<Fingerprint, "hash" | "size">;

const byKey = prepared((db) =>
  db
    .select()
    .from(blobs)
    .where(and(eq(blobs.hash, sql.placeholder("hash")), eq(blobs.size, sql.placeholder("size"))))
    .prepare(),
);

const byId = prepared((db) =>
  db
    .select()
    .from(blobs)
    .where(eq(blobs.id, sql.placeholder("id")))
    .prepare(),
);

const insert = inserter(blobs);

/** Keeps bytes, once, and returns their id. Equal hashes are not enough: the bytes are compared. */
export function putBlob(db: Db, { hash, size }: Key, bytes: Buffer, isSecret = false): number {
  const twins = byKey(db).all({ hash, size });
  const kept = twins.find((blob) => holds(blob, bytes));
  if (kept) return kept.id;
  // Bytes that are a secret under one name are one under any.
  if (isSecret || (size > 0 && twins.some(({ encoding }) => isEncryption(encoding)))) {
    return insert(db, { hash, size, encoding: "aes", data: encrypt(bytes) });
  }
  const packed = compress(bytes);
  const encoding = packed ? "deflate" : "raw";
  return insert(db, { hash, size, encoding, data: packed ?? bytes });
}

/** Keeps the age encryption of the bytes that `key` describes. */
export function putSealedBlob(db: Db, { hash, size }: Key, sealed: Buffer): number {
  return insert(db, { hash, size, encoding: "age", data: sealed });
}

export function findBlob(db: Db, { hash, size }: Key): number | undefined {
  return byKey(db).get({ hash, size })?.id;
}

export function getBlob(db: Db, id: number): Blob {
  const blob = byId(db).get({ id });
  if (blob) return blob;
  throw new DotError(
    "content-gone",
    "that content is no longer in the ledger",
    "`dot history <file>` lists the versions that are",
  );
}

/** A blob's bytes, checked against its hash. A sealed blob needs them `unsealed` first. */
export function bytesOfBlob(blob: Blob, unsealed?: Buffer): Buffer {
  const bytes = unsealed ?? unpacked(blob);
  if (bytes && hashOf(bytes) === blob.hash) return bytes;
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
