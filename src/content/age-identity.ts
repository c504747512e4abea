import { linkSync, rmSync } from "node:fs";
import { dirname } from "node:path";
import { expand, places } from "../disk/home.js";
import { makeOwnDirectory } from "../disk/owner.js";
import { createFile } from "../disk/write.js";
import { DotError, errorCode } from "../model/errors.js";
import { readConfig } from "./text.js";

/** An identity that this process made and has not written yet. */
let unwritten: string | undefined;

/** The secret keys of this host, the one to encrypt to first; none before the first use. */
export function identities(): string[] {
  if (unwritten) return keysIn(unwritten);
  const file = readConfig(places.identity);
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
    unwritten ??= `# created: ${new Date().toISOString()}\n# public key: ${recipient}\n${key}\n`;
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
  if (!unwritten) return false;
  const path = expand(places.identity);
  const temporary = `${dirname(path)}/.dot-key-${process.pid}.tmp`;
  makeOwnDirectory(dirname(path));
  try {
    createFile(temporary, Buffer.from(unwritten), { mode: 0o600, durable: true });
    linkSync(temporary, path);
  } catch (error) {
    if (errorCode(error) !== "EEXIST") throw error;
    const message = `${places.identity} appeared while dot was making it`;
    throw new DotError("identity", message, "run the command again");
  } finally {
    rmSync(temporary, { force: true });
  }
  unwritten = undefined;
  return true;
}

export function damagedIdentity(): DotError {
  return new DotError(
    "identity",
    `${places.identity} is not an age identity`,
    "put your backup there: a file with a line that starts with AGE-SECRET-KEY-",
  );
}

function keysIn(text: string): string[] {
  return text.match(/(?<=^\s*)AGE-SECRET-KEY-\S+/gm) ?? [];
}
