import { DotError } from "../model/errors.js";
import { places } from "../system/places.js";
import { sha256Of } from "../system/sha256.js";
import { isAgeFile, withoutArmor } from "./age-format.js";
import { withoutComment } from "./keys/recipient.js";

// Every command loads this file, so it loads the keys and the ciphers only when they are used.

/**
 * An age header does not say whom a file is for. This extra stanza, which age itself passes over,
 * holds a digest of the recipients, so that a change of them shows.
 */
const STANZA = "dot-recipients";

/** This host is always among the readers, so that no edit of the list can lock it out. */
export async function encrypt(bytes: Buffer, recipients: readonly string[]): Promise<Buffer> {
  const { Stanza } = await import("age-encryption");
  const { encrypterFor } = await import("./keys/encrypter.js");
  const own = await (await import("./keys/own-recipient.js")).unlistedOwnKey(recipients);
  const encrypter = encrypterFor(own ? [own, ...recipients] : recipients);
  const stanza = new Stanza([STANZA, hashRecipients(recipients)], new Uint8Array());
  encrypter.addRecipient({ wrapFileKey: () => [stanza] });
  return Buffer.from(await encrypter.encrypt(bytes));
}

/**
 * Takes age's binary form or its armor. `name` is how messages call the content. It asks for a
 * passphrase if it needs one and the command allows that, and otherwise throws `locked`.
 */
export async function decrypt(bytes: Buffer, name: string): Promise<Buffer> {
  const binary = withoutArmor(bytes);
  if (!isAgeFile(binary)) {
    const hint = "encrypt it with `dot track --encrypt <file>`, or remove its `encrypt`";
    throw new DotError("not-encrypted", `${name} is not an age file`, hint);
  }
  const plain = await (await import("./keys/open-file.js")).openFile(binary, name);
  if (plain) return plain;
  throw await (await import("./keys/no-key.js")).noKeyError(name);
}

/**
 * Encrypts for the ledger, to this host's age identity. Undefined if the host has none that is
 * free of a passphrase: history must not need a passphrase, nor end with an SSH key.
 */
export async function encryptBlob(bytes: Buffer): Promise<Buffer | undefined> {
  const identity = await (await import("./keys/host-keys.js")).readIdentity();
  const [key] = identity?.type === "open" ? identity.publicKeys : [];
  if (!key?.startsWith("age1")) return undefined;
  const { encrypterFor } = await import("./keys/encrypter.js");
  return Buffer.from(await encrypterFor([key]).encrypt(bytes));
}

export async function decryptBlob(bytes: Buffer): Promise<Buffer> {
  const plain = await (await import("./keys/open-file.js")).openFile(bytes, "this version");
  if (plain) return plain;
  const message = "this version is encrypted to a key that this host no longer has";
  throw new DotError("no-key", message, `add the key from your backup to ${places().identity}`);
}

/**
 * Whether no key without a passphrase opens the file, but one with a passphrase may. It never asks,
 * and its answer does not change when that key is unlocked.
 */
export async function needsPassphrase(bytes: Buffer): Promise<boolean> {
  const { isForLockedKey } = await import("./keys/open-file.js");
  // `decrypt` reports a damaged file or identity.
  return isForLockedKey(withoutArmor(bytes)).catch(() => false);
}

export function isEncryptedTo(bytes: Buffer, recipients: readonly string[]): boolean {
  return withoutArmor(bytes).includes(`\n-> ${STANZA} ${hashRecipients(recipients)}\n`);
}

/** As text, an encrypted source survives any conversion of line ends. */
export async function withArmor(binary: Buffer): Promise<Buffer> {
  return Buffer.from((await import("age-encryption")).armor.encode(binary));
}

function hashRecipients(recipients: readonly string[]): string {
  const list = [...new Set(recipients.map(withoutComment))].sort().join("\n");
  return sha256Of([Buffer.from(list)]).slice(0, 32);
}
