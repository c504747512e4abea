import { DotError } from "../../model/errors.js";
import { shellWord } from "../../model/shell-word.js";
import { places } from "../../system/places.js";
import { env } from "../../system/process-context.js";
import { keyAccess } from "./access.js";
import type { HostKey } from "./host-key.js";
import { readHostKeys } from "./host-keys.js";
import { unsavedIdentity } from "./new-identity.js";
import { identityRecipient, knownPublicKeys } from "./own-recipient.js";

/** The error for a source that no key of this host opens. Its hint is the whole hand-over. */
export async function noKeyError(name: string): Promise<DotError> {
  await makeFirstKey();
  const keys = await savedKeys();
  const [publicKey] = keys.flatMap(knownPublicKeys);
  const message =
    keys.length > 0
      ? `${name} is not encrypted to this host's key`
      : `${name} is encrypted, and this host has no key`;
  return new DotError("no-key", message, handOverHint(publicKey));
}

function handOverHint(publicKey: string | undefined): string {
  if (publicKey === undefined)
    return `run \`dot key\` here, and give what it prints to \`dot key add\` on a host that can read it; or copy your age identity to ${places().identity}`;
  return `on a host that can read it, run \`dot key add ${shellWord(publicKey)}\` and \`dot sync\`; then \`dot pull\` here`;
}

async function makeFirstKey(): Promise<void> {
  const saveIdentity = keyAccess().current?.saveIdentity;
  // A file that the user has named and that is missing may be on a disk that is not mounted.
  if (!saveIdentity || env().DOT_AGE_IDENTITY || (await savedKeys()).length > 0) return;
  await identityRecipient();
  await saveIdentity();
}

/** A key that is only in memory may never be written, so nobody must encrypt to it. */
async function savedKeys(): Promise<HostKey[]> {
  const keys = await readHostKeys();
  return keys.filter(({ path }) => path !== places().identity || !unsavedIdentity());
}
