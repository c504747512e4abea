import { noteSecret } from "../../../secrets/known-values.js";
import { hashText } from "../../../system/hash.js";
import { sprint } from "../../../templates/go/print.js";
import { fromBytes, toBytes } from "../../../templates/go/strings.js";
import { type GoFunctions, goFunction } from "../../../templates/go/values.js";
import { encryptionOf } from "../encryption.js";
import { hashedKey } from "../programs.js";
import type { SourceDirectory } from "../source-directory.js";

export function encryptionFunctions(source: SourceDirectory): GoFunctions {
  return {
    decrypt: goFunction(["string"], (text, scope) => {
      const name = `the text ${hashText(text).slice(0, 8)} that a template decrypts`;
      const decrypt = (): Promise<Buffer> => encryptionOf(source).decrypt(toBytes(text), name);
      const plain = fromBytes(scope.awaited(`decrypt ${text}`, decrypt));
      noteSecret("decrypt", plain);
      return plain;
    }),
    // Each encryption gives other bytes. The last ones are kept, or the file would always drift.
    encrypt: goFunction(["string"], (text, scope) => {
      const keys = ["encryption", "age", "gpg"].map((name) => sprint(source.settings.value(name)));
      const input = JSON.stringify(["encrypt", keys, text]);
      const key = hashedKey(source, { type: "file", input, lack: "a text to be encrypted" });
      const encrypt = (): Promise<Buffer> => encryptionOf(source).encrypt(toBytes(text));
      return fromBytes(
        scope.awaited(input, () => source.context.secretCache.getAsync(key, encrypt)),
      );
    }),
  };
}
