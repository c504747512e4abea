import { loadBytes } from "../../engine/blob-store.js";
import { formatOfPart } from "../../formats/parts/formats.js";
import { mergeKeys, mergeSettings } from "../../formats/parts/merge-keys.js";
import { NO_BYTES } from "../../formats/parts/settings-format.js";
import type { Ledger } from "../../ledger/ledger.js";
import type { Conflict } from "./resolver.js";

/** Both sides of a part in conflict, if they changed different keys or blocks. */
export async function mergePart(
  ledger: Ledger,
  { path, entry, partial, actual, wanted }: Conflict,
): Promise<Buffer | undefined> {
  const { part } = entry;
  if (!partial || (part?.type !== "keys" && part?.type !== "blocks")) return undefined;
  const format = await formatOfPart(part, path);
  const [local, repo] = [await loadBytes(ledger, actual), await loadBytes(ledger, wanted)];
  return part.type === "keys" && part.owns === "bytes"
    ? mergeSettings(format, partial.agreed ?? NO_BYTES, local, repo)
    : mergeKeys(format, partial.agreed, repo, local);
}
