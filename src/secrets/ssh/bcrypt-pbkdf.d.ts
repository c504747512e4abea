declare module "bcrypt-pbkdf" {
  /** Fills `key`. Returns 0, or -1 if an input is empty. */
  export function pbkdf(
    passphrase: Uint8Array,
    passphraseLength: number,
    salt: Uint8Array,
    saltLength: number,
    key: Uint8Array,
    keyLength: number,
    rounds: number,
  ): number;
}
