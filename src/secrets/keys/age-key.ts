import { Decrypter, identityToRecipient } from "age-encryption";
import { DotError } from "../../model/errors.js";
import { joinPath, type Path } from "../../model/paths.js";
import { createOwnFile } from "../../system/files.js";
import { places } from "../../system/places.js";
import { exists, readText } from "../../system/read.js";
import { sha256Of } from "../../system/sha256.js";
import { decodeText } from "../../text/encoding.js";
import { withoutArmor } from "../age-format.js";
import type { LockedKey, OpenKey } from "./host-key.js";

/** The types of the stanzas that age's own identities open. */
const AGE_STANZAS: readonly (string | undefined)[] = ["X25519", "mlkem768x25519"];

/** Reads an identity file as age-keygen writes it. */
export async function openAgeKey(path: Path, text: string): Promise<OpenKey> {
  const identities = text.match(/(?<=^\s*)AGE-SECRET-KEY-\S+/gm) ?? [];
  const publicKeys = await Promise.all(identities.map((it) => identityToRecipient(it))).catch(
    () => [],
  );
  if (publicKeys.length === 0) throw damagedIdentity(path);
  return { type: "open", path, publicKeys, identities };
}

/**
 * Reads an identity file that `age -p` has encrypted. That hides its public keys too, so they are
 * noted when it is first unlocked. Encrypting to them then needs no passphrase.
 */
export function lockedAgeKey(path: Path, bytes: Buffer): LockedKey {
  const binary = withoutArmor(bytes);
  if (!binary.toString("latin1", 0, 64).includes("\n-> scrypt ")) throw damagedIdentity(path);
  const digest = sha256Of([binary]).slice(0, 32);
  const note = joinPath(places().state, `public-keys/${digest}`);
  return {
    type: "locked",
    path,
    get publicKeys() {
      return (exists(note) && readText(note).match(/^age1\w+$/gm)) || [];
    },
    opens: (stanzas) =>
      stanzas.some(({ args }) => AGE_STANZAS.includes(args[0])) ? "maybe" : "no",
    async unlock(passphrase) {
      const decrypter = new Decrypter();
      decrypter.addPassphrase(passphrase);
      const plain = await decrypter.decrypt(binary).catch((error) => {
        if (!isForOtherKeys(error)) throw damagedIdentity(path);
      });
      if (!plain) return undefined;
      const key = await openAgeKey(path, decodeText(Buffer.from(plain)).text);
      notePublicKeys(note, key);
      return key;
    },
  };
}

/** Whether the library failed only because none of its identities opens the file. */
export function isForOtherKeys(error: unknown): boolean {
  return String(error).includes("no identity matched");
}

function notePublicKeys(note: Path, { publicKeys }: OpenKey): void {
  try {
    if (!exists(note)) createOwnFile(note, Buffer.from(`${publicKeys.join("\n")}\n`));
  } catch {
    // Without the note, the next run asks for the passphrase where it needs the public key.
  }
}

function damagedIdentity(path: Path): DotError {
  return new DotError(
    "identity",
    `${path} is not an age identity`,
    "put your backup there: a file with a line that starts with AGE-SECRET-KEY-, such a file encrypted by `age -p`, or an SSH private key",
  );
}
