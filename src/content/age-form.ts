// What can be told of an age file without a key.

const ARMOR = "-----BEGIN AGE ENCRYPTED FILE-----";

/** In age's binary form or its armor. */
export function isAgeFile(bytes: Buffer): boolean {
  return withoutArmor(bytes).toString("latin1", 0, 32).startsWith("age-encryption.org/");
}

export function withoutArmor(bytes: Buffer): Buffer {
  if (!bytes.toString("latin1", 0, 256).trimStart().startsWith(ARMOR)) return bytes;
  // Whatever is wrong with the armor, the header's and the content's own checks will find it.
  return Buffer.from(bytes.toString("latin1").replace(/-----[A-Z ]+-----/g, ""), "base64");
}
