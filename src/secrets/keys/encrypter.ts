import { Encrypter } from "age-encryption";
import { DotError } from "../../model/errors.js";
import { parsePublicKey, UnsupportedKey } from "../ssh/public-key.js";
import { sshRecipient } from "../ssh/stanzas.js";
import { abbreviate, withoutComment } from "./recipient.js";

export function encrypterFor(recipients: readonly string[]): Encrypter {
  const encrypter = new Encrypter();
  const distinct = new Map(recipients.map((it) => [withoutComment(it), it]));
  for (const recipient of distinct.values()) addRecipient(encrypter, recipient);
  return encrypter;
}

/** Throws unless age can encrypt to the key. `name` is how the message calls it. */
export function requireRecipient(recipient: string, name: string): void {
  addRecipient(new Encrypter(), recipient, name);
}

function addRecipient(encrypter: Encrypter, recipient: string, name = abbreviate(recipient)): void {
  const isAge = recipient.startsWith("age1");
  try {
    encrypter.addRecipient(isAge ? recipient : sshRecipient(parsePublicKey(recipient)));
  } catch (error) {
    const [fault, hint] =
      error instanceof UnsupportedKey
        ? [error.message, "run `dot key` on its host, and use the key that it prints"]
        : [
            `is not a valid ${isAge ? "age" : "SSH"} public key`,
            "copy it again, whole and on one line; `dot key list` prints it on its host",
          ];
    throw new DotError("recipient", `${name} ${fault}`, hint, { cause: error });
  }
}
