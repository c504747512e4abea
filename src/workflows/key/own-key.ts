import type { Context } from "../../engine/context.js";
import { errorCode } from "../../model/errors.js";
import { unlistedOwnKey } from "../../secrets/keys/own-recipient.js";

/** As `unlistedOwnKey`. A dry run does without a public key that only a passphrase would reveal. */
export function findUnlistedOwnKey(
  { dryRun }: Pick<Context, "dryRun">,
  recipients: readonly string[],
): Promise<string | undefined> {
  return unlistedOwnKey(recipients).catch((error) => {
    if (dryRun && errorCode(error) === "locked") return undefined;
    throw error;
  });
}
