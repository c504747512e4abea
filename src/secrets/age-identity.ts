import { DotError, errorCode } from "../model/errors.js";
import { createOwnFile } from "../system/files.js";
import { places } from "../system/places.js";
import { perRun } from "../system/process-context.js";
import { readConfig } from "../text/encoding.js";

/** The text of an identity that this run has generated and not written yet. */
const generated = perRun((): { text?: string | undefined } => ({}));

/** The secret keys of this host, the one to encrypt to first; none before the first use. */
export function identities(): string[] {
  const { text } = generated();
  if (text) return keysIn(text);
  const file = readConfig(places().identity);
  if (!file) return [];
  const keys = keysIn(file.text);
  if (keys.length > 0) return keys;
  throw damagedIdentity();
}

/** This host's public key. The identity is made if there is none, in memory only. */
export async function ownRecipient(): Promise<string> {
  const { generateX25519Identity, identityToRecipient } = await import("age-encryption");
  if (identities().length === 0) {
    const key = await generateX25519Identity();
    const recipient = await identityToRecipient(key);
    generated().text ??= `# created: ${new Date().toISOString()}\n# public key: ${recipient}\n${key}\n`;
  }
  const [key = ""] = identities();
  try {
    return await identityToRecipient(key);
  } catch {
    throw damagedIdentity();
  }
}

/**
 * Writes the identity that was made at first use, and says whether there was one. It must be on
 * disk before anything encrypted to it is, and it never replaces another.
 */
export function persistIdentity(): boolean {
  const { text } = generated();
  if (!text) return false;
  try {
    createOwnFile(places().identity, Buffer.from(text));
  } catch (error) {
    if (errorCode(error) !== "EEXIST") throw error;
    const message = `${places().identity} appeared while dot was making it`;
    throw new DotError("identity", message, "run the command again", { cause: error });
  }
  generated().text = undefined;
  return true;
}

export function damagedIdentity(): DotError {
  return new DotError(
    "identity",
    `${places().identity} is not an age identity`,
    "put your backup there: a file with a line that starts with AGE-SECRET-KEY-",
  );
}

function keysIn(text: string): string[] {
  return text.match(/(?<=^\s*)AGE-SECRET-KEY-\S+/gm) ?? [];
}
