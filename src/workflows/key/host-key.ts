import type { Context } from "../../engine/context.js";
import { saveNewIdentity } from "../../engine/secrets/save-identity.js";
import { readIdentity } from "../../secrets/keys/host-keys.js";
import { identityRecipient } from "../../secrets/keys/own-recipient.js";

/** The public key of the identity file; null in a dry run where there is none yet. */
export async function hostKey(context: Context): Promise<string | null> {
  if (context.dryRun && !(await readIdentity())) return null;
  const recipient = await identityRecipient();
  await saveNewIdentity(context.reporter);
  return recipient;
}
