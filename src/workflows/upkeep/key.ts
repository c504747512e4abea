import { identities, ownRecipient } from "../../content/age-identity.js";
import type { Session } from "../session/session.js";
import { keepIdentity } from "../survey/sightings.js";

/** This host's public key; null in a dry run where there is none yet. */
export async function hostKey(session: Session): Promise<string | null> {
  if (session.dryRun && identities().length === 0) return null;
  const recipient = await ownRecipient();
  await keepIdentity(session);
  return recipient;
}
