import type { SshPublicKey } from "./public-key.js";

export type SshPrivateKey =
  | { readonly type: "ssh-ed25519"; readonly point: Buffer; readonly seed: Buffer }
  | ({ readonly type: "ssh-rsa" } & Readonly<Record<"n" | "e" | "d" | "p" | "q" | "qi", Buffer>>);

export interface OpenSshKey {
  readonly key: SshPrivateKey;
  readonly comment: string;
}

/** The content of a private key's file. */
export type SshKeyFile =
  | ({ readonly type: "open" } & OpenSshKey)
  | {
      readonly type: "locked";
      /** Undefined if the format encrypts the public key too. */
      readonly publicKey: SshPublicKey | undefined;
      /** Undefined if the passphrase is wrong. */
      unlock(passphrase: string): Promise<OpenSshKey | undefined>;
    };
