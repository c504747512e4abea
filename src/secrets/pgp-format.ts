/** Whether a file is armored as gpg writes an encrypted one. */
export function isPgpMessage(bytes: Buffer): boolean {
  return bytes.toString("latin1", 0, 64).trimStart().startsWith("-----BEGIN PGP MESSAGE-----");
}
