import type { Context } from "../engine/context.js";
import { saveNewIdentity } from "../engine/status/record-versions.js";
import { identities, ownRecipient } from "../secrets/age-identity.js";

/** This host's public key; null in a dry run where there is none yet. */
export async function hostKey(context: Context): Promise<string | null> {
  if (context.dryRun && identities().length === 0) return null;
  const recipient = await ownRecipient();
  await saveNewIdentity(context.reporter);
  return recipient;
}
