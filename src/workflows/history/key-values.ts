import { bytesToCompare } from "../../engine/blob-store.js";
import { maskedText } from "../../engine/compare.js";
import type { HistoryTarget, PastContent } from "../../engine/past-content.js";
import { idOf } from "../../formats/keys/key-paths.js";
import { guessFormat, loadFormat, unknownFormat } from "../../formats/parts/formats.js";
import { keyName } from "../../formats/parts/settings.js";
import type { Ledger } from "../../ledger/ledger.js";
import { decodeText } from "../../text/encoding.js";

/** One key in one version of a file. */
export interface KeyValue {
  /** The same for all spellings of one value. */
  readonly id: string;
  /** With secrets masked; null where the version lacks the key. */
  readonly shown: string | null;
}

export const NO_VALUE: KeyValue = { id: "", shown: null };

/** Undefined for a version that does not parse. */
export async function readKeyValue(
  ledger: Ledger,
  { path, finding }: HistoryTarget,
  { snapshot, secret }: PastContent,
  { key, reveal }: { readonly key: string; readonly reveal?: boolean | undefined },
): Promise<KeyValue | undefined> {
  const bytes = await bytesToCompare(ledger, snapshot);
  if (bytes.length === 0) return NO_VALUE;
  const part = (finding?.entry ?? finding?.base)?.part;
  const format = (part?.type === "keys" && part.format) || guessFormat(path, bytes);
  if (!format) throw unknownFormat(path);
  const settings = (await loadFormat(format, path)).tryRead(bytes)?.named(key);
  if (!settings?.length) return settings && NO_VALUE;

  const masked = await maskedText(ledger, path, snapshot, decodeText(bytes).text, {
    secret,
    reveal,
  });
  const lines = settings.map(({ path: names, written }) => {
    const below = keyName(names).slice(key.length + 1);
    return (below && `${below} = `) + (masked?.includes(written) ? written : "(secret)");
  });
  const id = settings.map((setting) => idOf([...setting.path, setting.value])).sort();
  return { id: id.join(), shown: lines.join(", ").replace(/\s*\n\s*/g, " ") };
}
