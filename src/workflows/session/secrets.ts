import { recallTarget } from "../../content/secrets-values.js";
import { type Db, prepared } from "../../ledger/open.js";
import { readSecretValues } from "../../ledger/secret-values.js";

export type SecretSearch = typeof import("../../content/secrets.js");

const recallValues = prepared((db) => {
  for (const [path, { ever, present }] of readSecretValues(db)) recallTarget(path, ever, present);
  return true;
});

/** The search for secrets in content. It knows the values of earlier runs too. */
export function secretSearch(db: Db): Promise<SecretSearch> {
  recallValues(db);
  return import("../../content/secrets.js");
}
