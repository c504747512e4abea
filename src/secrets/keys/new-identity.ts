import { DotError, errorCode } from "../../model/errors.js";
import { createOwnFile } from "../../system/files.js";
import { places } from "../../system/places.js";
import { perRun } from "../../system/process-context.js";

const generated = perRun((): { text?: string | undefined } => ({}));

/** The text of an identity that this run has generated and not written yet. */
export function unsavedIdentity(): string | undefined {
  return generated().text;
}

/** Makes an age identity, in memory only, and returns its public key. */
export async function generateIdentity(): Promise<string> {
  const { generateX25519Identity, identityToRecipient } = await import("age-encryption");
  const key = await generateX25519Identity();
  const recipient = await identityToRecipient(key);
  generated().text = `# created: ${new Date().toISOString()}\n# public key: ${recipient}\n${key}\n`;
  return recipient;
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
