import { places } from "../../system/places.js";
import type { Reporter } from "../context.js";

/** A new age identity must be on disk before anything that is encrypted to it. */
export async function saveNewIdentity(reporter: Reporter): Promise<void> {
  const { persistIdentity } = await import("../../secrets/keys/new-identity.js");
  if (persistIdentity()) {
    reporter.note(
      `made the age identity ${places().identity}. Back it up: it alone opens your secrets`,
    );
  }
}
