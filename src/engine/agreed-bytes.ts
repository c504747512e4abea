import type { Ledger } from "../ledger/ledger.js";
import type { Finding } from "../model/finding.js";
import { loadBytes, loadContent } from "./blob-store.js";

/**
 * A file's base as the ancestor for a merge, with the unmanaged rest as `local` has it. Undefined if
 * it has no base that is a file, or the ledger no longer holds it.
 */
export async function loadAgreedBytes(
  ledger: Ledger,
  { entry, base }: Finding,
  local: Buffer,
): Promise<Buffer | undefined> {
  const agreed = base?.kind === "file" ? loadContent(ledger, base) : undefined;
  const bytes = agreed && (await loadBytes(ledger, agreed));
  return bytes && entry?.part ? entry.part.insert(bytes, local) : bytes;
}
