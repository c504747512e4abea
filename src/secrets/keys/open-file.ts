import { Decrypter, type Stanza } from "age-encryption";
import { DotError } from "../../model/errors.js";
import { isForOtherKeys } from "./age-key.js";
import type { HostKey, LockedKey, OpenKey } from "./host-key.js";
import { readHostKeys } from "./host-keys.js";
import { unlock, unlockedEarlier } from "./unlock.js";

/** A file's content, or else the stanzas of its header. */
type Attempt = { readonly plain: Buffer } | { readonly stanzas: readonly Stanza[] };

/** Decrypts a binary age file; undefined if it is for none of the keys, by default this host's. */
export async function openFile(
  binary: Buffer,
  name: string,
  named?: readonly HostKey[],
): Promise<Buffer | undefined> {
  const keys = named ?? (await readHostKeys());
  const atHand = keys.flatMap((key) => (key.type === "open" ? key : (unlockedEarlier(key) ?? [])));
  const first = await tryKeys(binary, name, atHand);
  if ("plain" in first) return first.plain;
  for (const key of lockedKeysFor(keys, first.stanzas)) {
    const attempt = await tryKeys(binary, name, [await unlock(key)]);
    if ("plain" in attempt) return attempt.plain;
  }
  return undefined;
}

/** Whether only a key with a passphrase may open the file. */
export async function isForLockedKey(binary: Buffer, named?: readonly HostKey[]): Promise<boolean> {
  const keys = named ?? (await readHostKeys());
  if (keys.every(({ type }) => type === "open")) return false;
  const open = keys.filter((key) => key.type === "open");
  const attempt = await tryKeys(binary, "the file", open);
  return "stanzas" in attempt && lockedKeysFor(keys, attempt.stanzas).length > 0;
}

/** A key that is sure to open the file comes first, so that no passphrase is typed in vain. */
function lockedKeysFor(keys: readonly HostKey[], stanzas: readonly Stanza[]): LockedKey[] {
  const locked = keys.filter((key) => key.type === "locked");
  return ["yes", "maybe"].flatMap((answer) => locked.filter((it) => it.opens(stanzas) === answer));
}

async function tryKeys(binary: Buffer, name: string, keys: readonly OpenKey[]): Promise<Attempt> {
  const decrypter = new Decrypter();
  for (const identity of keys.flatMap(({ identities }) => identities))
    decrypter.addIdentity(identity);
  // The library shows a header only to identities, so a last one that opens nothing keeps it.
  const stanzas: Stanza[] = [];
  decrypter.addIdentity({
    unwrapFileKey(found: Stanza[]) {
      stanzas.push(...found);
      return null;
    },
  });
  try {
    return { plain: Buffer.from(await decrypter.decrypt(binary)) };
  } catch (error) {
    if (isForOtherKeys(error)) return { stanzas };
    const hint = "take an earlier version of it";
    throw new DotError("damaged", `${name} is damaged`, hint, { cause: error });
  }
}
