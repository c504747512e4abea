import type { Ledger } from "../ledger/ledger.js";
import type { Finding } from "../model/finding.js";
import { isSmallPart } from "../model/part.js";
import { loadBytes, loadContent } from "./blob-store.js";

/** A file's base as the ancestor for a merge. Undefined if it has no base that is a file, or the ledger no longer holds it. */
export async function loadAgreedBytes(
  ledger: Ledger,
  { base, partial }: Finding,
): Promise<Buffer | undefined> {
  if (partial) return partial.agreed;
  const agreed =
    base?.kind === "file" && !isSmallPart(base.part) ? loadContent(ledger, base) : undefined;
  return agreed && loadBytes(ledger, agreed);
}
