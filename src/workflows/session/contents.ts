import { changedMeanwhile } from "../../disk/evidence.js";
import { hashOf, symlinkTo } from "../../disk/hash.js";
import type { Inspector } from "../../disk/inspector.js";
import { readBytes } from "../../disk/read.js";
import { bytesOfBlob, findBlob, getBlob, putBlob, putSealedBlob } from "../../ledger/blobs.js";
import type { Db } from "../../ledger/open.js";
import { MIB } from "../../model/limits.js";
import type { Content, FileSnapshot, Fingerprint, Snapshot } from "../../model/snapshot.js";

/** Bytes that were just journalled stay in memory up to this much, to spare reading them back. */
const MEMORY_BUDGET = 10 * MIB;

/** A snapshot's bytes, wherever they are. */
export async function bytesOf(db: Db, content: Content): Promise<Buffer> {
  if (content.kind === "symlink") return Buffer.from(content.to);
  if (typeof content.data !== "number") return outsideBytes(content, content.data);
  const blob = getBlob(db, content.data);
  if (blob.encoding !== "age") return bytesOfBlob(blob);
  const { unseal } = await import("../../content/age.js");
  return bytesOfBlob(blob, await unseal(blob.data));
}

/** What a diff compares: a link as one line, and no bytes where there is neither file nor link. */
export async function bytesToCompare(db: Db, snapshot: Snapshot): Promise<Buffer> {
  if (snapshot.kind === "symlink") return Buffer.from(`-> ${snapshot.to}\n`);
  return snapshot.kind === "file" ? bytesOf(db, snapshot) : Buffer.alloc(0);
}

/** The content that the ledger holds for a base or a version; undefined if it no longer does. */
export function recall(
  db: Db,
  { kind, hash, size, mode }: Fingerprint & { readonly mode: number | null },
  blob: number | undefined = findBlob(db, { hash, size }),
): Content | undefined {
  if (blob === undefined) return undefined;
  if (kind === "symlink") return symlinkTo(bytesOfBlob(getBlob(db, blob)).toString());
  return { kind, hash, size, mode: mode ?? 0o600, data: blob };
}

/**
 * Moves content into the ledger and out again. Encryption is asynchronous and a transaction is
 * not, so secrets are made `ready` first.
 */
export class Keeper {
  readonly #sealed = new Map<FileSnapshot["data"], { plain: Buffer; sealed: Buffer }>();
  readonly #kept = new Map<FileSnapshot["data"], FileSnapshot>();
  readonly #bytes = new Map<number, Buffer>();
  #held = 0;

  constructor(
    private readonly db: Db,
    private readonly inspector: Inspector,
  ) {}

  async ready(secret: Snapshot): Promise<void> {
    if (secret.kind !== "file" || this.#sealed.has(secret.data)) return;
    const plain = await bytesOf(this.db, secret);
    if (typeof secret.data === "number") {
      this.#bytes.set(secret.data, plain);
      return;
    }
    const { seal } = await import("../../content/age.js");
    this.#sealed.set(secret.data, { plain, sealed: await seal(plain) });
  }

  /** Inside a transaction: the same snapshot, with its bytes in the ledger, encrypted if need be. */
  keep(snapshot: Snapshot, holdsSecret: (bytes: Buffer) => boolean): Snapshot {
    if (snapshot.kind !== "file" || typeof snapshot.data === "number") return snapshot;
    const kept = this.#kept.get(snapshot.data);
    if (kept?.hash === snapshot.hash)
      return isTwin(kept, snapshot) ? kept : withData(snapshot, kept.data);
    const secret = this.#sealed.get(snapshot.data);
    const bytes =
      secret?.plain ?? this.inspector.take(snapshot) ?? outsideBytes(snapshot, snapshot.data);
    const id = secret
      ? putSealedBlob(this.db, snapshot, secret.sealed)
      : putBlob(this.db, snapshot, bytes, holdsSecret(bytes));
    const stored = withData(snapshot, id);
    this.#kept.set(snapshot.data, stored);
    this.#held += bytes.length;
    if (secret || this.#held <= MEMORY_BUDGET) this.#bytes.set(id, bytes);
    return stored;
  }

  bytesOf(file: FileSnapshot): Buffer {
    if (typeof file.data !== "number") return outsideBytes(file, file.data);
    return this.#bytes.get(file.data) ?? bytesOfBlob(getBlob(this.db, file.data));
  }
}

function withData(file: FileSnapshot, data: FileSnapshot["data"]): FileSnapshot {
  const { kind, hash, size, mode, hardlinkTo, owner } = file;
  return { kind, hash, size, mode, data, hardlinkTo, owner };
}

function isTwin(a: FileSnapshot, b: FileSnapshot): boolean {
  return a.mode === b.mode && a.hardlinkTo === b.hardlinkTo && a.owner === b.owner;
}

function outsideBytes({ hash }: Fingerprint, data: string | Buffer): Buffer {
  if (typeof data !== "string") return data;
  const bytes = readBytes(data);
  if (hashOf(bytes) !== hash) throw changedMeanwhile(data);
  return bytes;
}
