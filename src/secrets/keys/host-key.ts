import type { Identity, Stanza } from "age-encryption";
import type { Path } from "../../model/paths.js";

/** A file with private keys of this host. */
export type HostKey = OpenKey | LockedKey;

interface KeyFile {
  readonly path: Path;
  /** As recipients, the one to encrypt to first. Empty if only the passphrase can reveal them. */
  readonly publicKeys: readonly string[];
}

export interface OpenKey extends KeyFile {
  readonly type: "open";
  readonly identities: readonly (string | Identity)[];
}

export interface LockedKey extends KeyFile {
  readonly type: "locked";
  /** Whether a file with this header is for the key. Only SSH stanzas say whom they are for. */
  opens(stanzas: readonly Stanza[]): "yes" | "maybe" | "no";
  /** Undefined if the passphrase is wrong. */
  unlock(passphrase: string): Promise<OpenKey | undefined>;
}
