import type { HostKey } from "./host-key.js";
import { readHostKeys, readIdentity } from "./host-keys.js";
import { generateIdentity } from "./new-identity.js";
import { includesKey, isSshRecipient } from "./recipient.js";
import { unlock, unlockedEarlier } from "./unlock.js";

/** The public key of the identity file. An age identity is made if there is none, in memory only. */
export async function identityRecipient(): Promise<string> {
  const identity = await readIdentity();
  const [recipient] = identity ? await publicKeysOf(identity) : [];
  return recipient ?? generateIdentity();
}

/** The key to encrypt to besides `recipients`, so that this host can read; undefined if one is listed. */
export async function unlistedOwnKey(recipients: readonly string[]): Promise<string | undefined> {
  const keys = await readHostKeys();
  const isAnyListed = (own: readonly string[]): boolean =>
    own.some((it) => includesKey(recipients, it));
  if (isAnyListed(keys.flatMap(knownPublicKeys))) return undefined;
  const own = keys[0] ? await publicKeysOf(keys[0]) : [await generateIdentity()];
  return isAnyListed(own) ? undefined : own[0];
}

/**
 * The key to add to `recipients` when this host starts to encrypt a file. An SSH key that nobody
 * named is chosen only if the repo lists SSH keys already: people replace theirs without a backup,
 * and an older dot cannot read a manifest that has one.
 */
export async function recipientToList(recipients: readonly string[]): Promise<string | undefined> {
  const own = await unlistedOwnKey(recipients);
  return own === undefined || recipients.some(isSshRecipient) ? own : identityRecipient();
}

/** The public keys that can be told without asking for a passphrase. */
export function knownPublicKeys(key: HostKey): readonly string[] {
  return ((key.type === "locked" && unlockedEarlier(key)) || key).publicKeys;
}

async function publicKeysOf(key: HostKey): Promise<readonly string[]> {
  const known = knownPublicKeys(key);
  return known.length === 0 && key.type === "locked" ? (await unlock(key)).publicKeys : known;
}
