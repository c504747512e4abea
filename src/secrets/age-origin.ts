import type { GeneratedOrigin, SourceEdit } from "../model/entry.js";
import type { Path } from "../model/paths.js";
import { readBytes } from "../system/read.js";
import { decrypt, encrypt, isEncryptedTo, withArmor } from "./age.js";

/** A source that is kept encrypted, to `recipients` and to the host that writes it. */
export function encryptedOrigin(source: Path, recipients: readonly string[]): GeneratedOrigin {
  const render = async (): Promise<Buffer> => decrypt(readBytes(source), source);
  const toSourceEdits = async (edited: Buffer): Promise<SourceEdit[]> => {
    return [{ path: source, bytes: await withArmor(await encrypt(edited, recipients)) }];
  };
  return {
    type: "generated",
    by: "encrypted",
    render,
    toSourceEdits,
    async refresh() {
      if (recipients.length === 0 || (await isEncryptedTo(readBytes(source), recipients)))
        return [];
      return toSourceEdits(await render());
    },
  };
}
