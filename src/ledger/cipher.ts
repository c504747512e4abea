import type * as Crypto from "node:crypto";
import { DotError } from "../model/errors.js";
import { syncDirectory, writeOwnFile } from "../system/files.js";
import { places } from "../system/places.js";
import { exists, readText } from "../system/read.js";
import { builtinModule } from "../system/runtime.js";

// AES-256-GCM under a key of the ledger's own. The age identity will not do: people replace it
// with another host's, or have none, and what was encrypted to it would be lost.

const ALGORITHM = "aes-256-gcm";
const HEADER = "# Opens the secrets in ledger.db. Keep it with that file.\n";

/** The stored form is the key's id, the nonce, the tag and the ciphertext. */
const [NONCE_AT, TAG_AT, TEXT_AT] = [8, 20, 36];

/** Call it inside a write transaction, which keeps two dots from each making a key. */
export function encrypt(bytes: Buffer): Buffer {
  const key = readKeys()[0] ?? makeKey();
  const nonce = crypto().randomBytes(TAG_AT - NONCE_AT);
  const cipher = crypto().createCipheriv(ALGORITHM, key, nonce);
  const text = [cipher.update(bytes), cipher.final()];
  return Buffer.concat([keyId(key), nonce, cipher.getAuthTag(), ...text]);
}

/** Undefined if the bytes are damaged. Throws if their key is not there. */
export function decrypt(stored: Buffer): Buffer | undefined {
  if (stored.length < TEXT_AT) return undefined;
  const key = readKeys().find((each) => keyId(each).equals(stored.subarray(0, NONCE_AT)));
  if (!key) {
    throw new DotError(
      "no-key",
      `this version is encrypted, and its key is not in ${places().ledgerKey}`,
      `add the last line of that file in your backup to ${places().ledgerKey}`,
    );
  }
  const decipher = crypto().createDecipheriv(ALGORITHM, key, stored.subarray(NONCE_AT, TAG_AT));
  decipher.setAuthTag(stored.subarray(TAG_AT, TEXT_AT));
  try {
    return Buffer.concat([decipher.update(stored.subarray(TEXT_AT)), decipher.final()]);
  } catch {
    return undefined;
  }
}

/**
 * As `decrypt`, for data that dot can do without: it returns undefined also if the key is missing
 * or unreadable.
 */
export function tryDecrypt(stored: Buffer): Buffer | undefined {
  try {
    return decrypt(stored);
  } catch {
    return undefined;
  }
}

/**
 * The keys are read at each use, so that nothing is encrypted with a key that was deleted from the
 * disk.
 */
function readKeys(): Buffer[] {
  return (keyFile()?.match(/\b[0-9a-f]{64}\b/g) ?? []).map((hex) => Buffer.from(hex, "hex"));
}

function keyFile(): string | undefined {
  return exists(places().ledgerKey) ? readText(places().ledgerKey) : undefined;
}

/** Adds a key to the key file. The file's other content stays, even if it is damaged. */
function makeKey(): Buffer {
  const key = crypto().randomBytes(32);
  writeOwnFile(places().ledgerKey, Buffer.from(`${keyFile() ?? HEADER}\n${key.toString("hex")}\n`));
  syncDirectory(places().state);
  return key;
}

function keyId(key: Buffer): Buffer {
  return crypto().createHash("sha256").update(key).digest().subarray(0, NONCE_AT);
}

/** Loaded at first use: a clean drift without secrets never needs it. */
function crypto(): typeof Crypto {
  return builtinModule("node:crypto");
}
