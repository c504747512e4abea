// What can be told of an age file without a key.

const ARMOR = "-----BEGIN AGE ENCRYPTED FILE-----";

/** In age's binary form or its armor. */
export function isAgeFile(bytes: Buffer): boolean {
  return withoutArmor(bytes).toString("latin1", 0, 32).startsWith("age-encryption.org/");
}

export function withoutArmor(bytes: Buffer): Buffer {
  if (!bytes.toString("latin1", 0, 256).trimStart().startsWith(ARMOR)) return bytes;
  // The armor is not validated: damage to it fails the checks of the header or the content.
  return Buffer.from(bytes.toString("latin1").replace(/-----[A-Z ]+-----/g, ""), "base64");
}
