import type { GeneratedOrigin } from "../model/entry.js";
import { readBytes } from "../system/read.js";
import { decrypt, encrypt, isEncryptedTo, needsPassphrase, withArmor } from "./age.js";
import {
  type AsTemplate,
  type Cipher,
  type CipherSource,
  cipherOrigin,
  encryptedText,
} from "./cipher-origin.js";

/** A source that is kept encrypted, to `recipients` and to the host that writes it. */
export interface EncryptedSource extends Omit<CipherSource, "cipher"> {
  readonly recipients: readonly string[];
}

export function encryptedOrigin(source: EncryptedSource, asTemplate?: AsTemplate): GeneratedOrigin {
  const { path, recipients } = source;
  const cipher: Cipher = {
    decrypt,
    encrypt: async (plain) => withArmor(await encrypt(plain, recipients)),
    mayAsk: needsPassphrase,
  };
  return {
    ...cipherOrigin({ ...source, cipher }, asTemplate),
    async refresh() {
      if (recipients.length === 0 || isEncryptedTo(readBytes(path), recipients)) return [];
      const text = encryptedText({ ...source, cipher });
      return text.write(await text.read());
    },
  };
}
