import { readBytes } from "../disk/read.js";
import type { GeneratedOrigin, SourceEdit } from "../model/entry.js";
import type { Path } from "../model/paths.js";
import { decrypt, encrypt, isEncryptedTo, ownRecipient, withArmor } from "./age.js";

/** A source that is kept encrypted: to `recipients`, or to this host where there are none. */
export function encryptedOrigin(source: Path, recipients: readonly string[]): GeneratedOrigin {
  const render = async (): Promise<Buffer> => decrypt(readBytes(source), source);
  const absorb = async (edited: Buffer): Promise<SourceEdit[]> => {
    const readers = recipients.length > 0 ? recipients : [await ownRecipient()];
    return [{ path: source, bytes: await withArmor(await encrypt(edited, readers)) }];
  };
  return {
    type: "generated",
    by: "encrypted",
    render,
    absorb,
    async refresh() {
      if (recipients.length === 0 || (await isEncryptedTo(readBytes(source), recipients)))
        return [];
      return absorb(await render());
    },
  };
}
