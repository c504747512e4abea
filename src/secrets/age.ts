import { DotError } from "../model/errors.js";
import { places } from "../system/places.js";
import { isAgeFile, withoutArmor } from "./age-format.js";
import { damagedIdentity, identities, ownRecipient } from "./age-identity.js";

export { ownRecipient, persistIdentity } from "./age-identity.js";

/**
 * An age header does not say whom a file is for. This extra stanza, which age itself passes over,
 * holds a digest of the recipients, so that a change of them shows.
 */
const STANZA = "dot-recipients";

/** Encrypts to this host alone, for the ledger. */
export async function encryptBlob(bytes: Buffer): Promise<Buffer> {
  return encrypt(bytes, []);
}

export function decryptBlob(bytes: Buffer): Promise<Buffer> {
  return decrypt(bytes, "this version");
}

/** This host is always among the readers, so that no edit of the list can lock it out. */
export async function encrypt(bytes: Buffer, recipients: readonly string[]): Promise<Buffer> {
  const { Encrypter, Stanza } = await import("age-encryption");
  const encrypter = new Encrypter();
  for (const recipient of new Set([await ownRecipient(), ...recipients])) {
    try {
      encrypter.addRecipient(recipient);
    } catch (error) {
      const hint = "copy it again; `dot key` prints it on its host";
      throw new DotError("recipient", `${recipient} is not a valid age public key`, hint, {
        cause: error,
      });
    }
  }
  const stanza = new Stanza([STANZA, await hashRecipients(recipients)], new Uint8Array());
  encrypter.addRecipient({ wrapFileKey: () => [stanza] });
  return Buffer.from(await encrypter.encrypt(bytes));
}

/** Takes age's binary form or its armor. `name` is how messages call the content. */
export async function decrypt(bytes: Buffer, name: string): Promise<Buffer> {
  const binary = withoutArmor(bytes);
  if (!isAgeFile(binary)) {
    const hint = "encrypt it with `dot track --encrypt <file>`, or remove its `encrypt`";
    throw new DotError("not-encrypted", `${name} is not an age file`, hint);
  }
  const keys = identities();
  if (keys.length === 0) {
    const message = `${name} is encrypted, and this host has no key`;
    throw new DotError(
      "no-key",
      message,
      `copy your age identity to ${places().identity}, or add what \`dot key\` prints to \`recipients\` in dot.yaml and run \`dot sync\` on a host that can read it`,
    );
  }

  const decrypter = new (await import("age-encryption")).Decrypter();
  try {
    for (const key of keys) decrypter.addIdentity(key);
  } catch {
    throw damagedIdentity();
  }
  try {
    return Buffer.from(await decrypter.decrypt(binary));
  } catch (error) {
    if (!String(error).includes("no identity matched")) {
      throw new DotError("damaged", `${name} is damaged`, "take an earlier version of it", {
        cause: error,
      });
    }
    throw new DotError(
      "no-key",
      `${name} is not encrypted to this host's key`,
      `add ${await ownRecipient()} to \`recipients\` in dot.yaml, and run \`dot sync\` on a host that can read it`,
      { cause: error },
    );
  }
}

export async function isEncryptedTo(
  bytes: Buffer,
  recipients: readonly string[],
): Promise<boolean> {
  return withoutArmor(bytes).includes(`\n-> ${STANZA} ${await hashRecipients(recipients)}\n`);
}

/** As text, an encrypted source survives any conversion of line ends. */
export async function withArmor(binary: Buffer): Promise<Buffer> {
  return Buffer.from((await import("age-encryption")).armor.encode(binary));
}

async function hashRecipients(recipients: readonly string[]): Promise<string> {
  const { createHash } = await import("node:crypto");
  const list = [...new Set(recipients)].sort().join("\n");
  return createHash("sha256").update(list).digest("hex").slice(0, 32);
}
