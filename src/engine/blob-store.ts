import {
  decodeBlob,
  findBlob,
  getBlob,
  putAgeBlob,
  putBlob,
  putDownloadBlob,
} from "../ledger/blobs.js";
import type { Ledger } from "../ledger/ledger.js";
import { MIB } from "../model/limits.js";
import { isWithin, type Path } from "../model/paths.js";
import type { Content, FileSnapshot, Fingerprint, Snapshot } from "../model/snapshot.js";
import { changedMeanwhile } from "../system/executor/progress.js";
import { hashBytes, symlinkSnapshot } from "../system/hash.js";
import type { Inspector } from "../system/inspector.js";
import { places } from "../system/places.js";
import { readSized } from "../system/read.js";

/** Up to this many journalled bytes stay in memory, so that they need not be read back. */
const MEMORY_BUDGET = 10 * MIB;

/** A snapshot's bytes, from memory, the disk or the ledger. */
export async function loadBytes(ledger: Ledger, content: Content): Promise<Buffer> {
  if (content.kind === "symlink") return Buffer.from(content.to);
  if (typeof content.data !== "number") return readUnstored(content, content.data);
  const blob = getBlob(ledger, content.data);
  if (blob.encoding !== "age") return decodeBlob(blob);
  const { decryptBlob } = await import("../secrets/age.js");
  return decodeBlob(blob, await decryptBlob(blob.data));
}

/** What a diff compares: a link as one line, and no bytes where there is neither file nor link. */
export async function bytesToCompare(ledger: Ledger, snapshot: Snapshot): Promise<Buffer> {
  if (snapshot.kind === "symlink") return Buffer.from(`-> ${snapshot.to}\n`);
  return snapshot.kind === "file" ? loadBytes(ledger, snapshot) : Buffer.alloc(0);
}

/** The content that the ledger holds for a base or a version; undefined if it no longer does. */
export function loadContent(
  ledger: Ledger,
  { kind, hash, size, mode }: Fingerprint & { readonly mode: number | null },
  blob: number | undefined = findBlob(ledger, { hash, size }),
): Content | undefined {
  if (blob === undefined) return undefined;
  if (kind === "symlink") return symlinkSnapshot(decodeBlob(getBlob(ledger, blob)).toString());
  return { kind, hash, size, mode: mode ?? 0o600, data: blob };
}

interface Secret {
  readonly plain: Buffer;
  /** Undefined where the ledger's own key has to serve. */
  readonly byAge: Buffer | undefined;
}

/**
 * Stores content in the ledger and loads it again. age is asynchronous and a transaction is not, so
 * call `prepareSecret` for each secret first.
 */
export class BlobStore {
  readonly #secrets = new Map<FileSnapshot["data"], Secret>();
  readonly #stored = new Map<FileSnapshot["data"], FileSnapshot>();
  readonly #bytes = new Map<number, Buffer>();
  #held = 0;

  constructor(
    private readonly ledger: Ledger,
    private readonly inspector: Inspector,
  ) {}

  async prepareSecret(secret: Snapshot): Promise<void> {
    if (secret.kind !== "file" || this.#secrets.has(secret.data)) return;
    const plain = await loadBytes(this.ledger, secret);
    if (typeof secret.data === "number") {
      this.#bytes.set(secret.data, plain);
      return;
    }
    const { encryptBlob } = await import("../secrets/age.js");
    this.#secrets.set(secret.data, { plain, byAge: await encryptBlob(plain) });
  }

  /**
   * Stores a snapshot's bytes, encrypted if they are secret, and returns a snapshot that refers to
   * them. Call it inside a transaction.
   */
  put(snapshot: Snapshot, holdsSecret: (bytes: Buffer) => boolean): Snapshot {
    if (snapshot.kind !== "file" || typeof snapshot.data === "number") return snapshot;
    const kept = this.#stored.get(snapshot.data);
    if (kept?.hash === snapshot.hash)
      return hasSameAttributes(kept, snapshot) ? kept : withData(snapshot, kept.data);
    const secret = this.#secrets.get(snapshot.data);
    const bytes =
      secret?.plain ?? this.inspector.takeBytes(snapshot) ?? readUnstored(snapshot, snapshot.data);
    const id = secret
      ? this.#putSecret(snapshot, secret)
      : this.#putPlain(snapshot, bytes, holdsSecret);
    const stored = withData(snapshot, id);
    this.#stored.set(snapshot.data, stored);
    this.#held += bytes.length;
    if (secret || this.#held <= MEMORY_BUDGET) this.#bytes.set(id, bytes);
    return stored;
  }

  /** Frees what only further calls of `put` would need. */
  finishStoring(): void {
    this.#stored.clear();
  }

  #putSecret(file: FileSnapshot, { plain, byAge }: Secret): number {
    return byAge ? putAgeBlob(this.ledger, file, byAge) : putBlob(this.ledger, file, plain, true);
  }

  #putPlain(file: FileSnapshot, bytes: Buffer, holdsSecret: (bytes: Buffer) => boolean): number {
    return typeof file.data === "string" && isWithin(file.data, places().downloads)
      ? putDownloadBlob(this.ledger, file, bytes, file.data)
      : putBlob(this.ledger, file, bytes, holdsSecret(bytes));
  }

  loadBytes(file: FileSnapshot): Buffer {
    if (typeof file.data !== "number") return readUnstored(file, file.data);
    return this.#bytes.get(file.data) ?? decodeBlob(getBlob(this.ledger, file.data));
  }
}

function withData(file: FileSnapshot, data: FileSnapshot["data"]): FileSnapshot {
  const { kind, hash, size, mode, hardlinkTo, owner } = file;
  return { kind, hash, size, mode, data, hardlinkTo, owner };
}

function hasSameAttributes(a: FileSnapshot, b: FileSnapshot): boolean {
  return a.mode === b.mode && a.hardlinkTo === b.hardlinkTo && a.owner === b.owner;
}

/** Throws if a file no longer has the hash. */
export function readUnstored({ hash, size }: Fingerprint, data: Path | Buffer): Buffer {
  if (typeof data !== "string") return data;
  const bytes = readSized(data, size);
  if (hashBytes(bytes) !== hash) throw changedMeanwhile(data);
  return bytes;
}
