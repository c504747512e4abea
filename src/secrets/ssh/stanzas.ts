import { type Identity, type Recipient, Stanza } from "age-encryption";
import { unwrapEd25519, wrapEd25519 } from "./ed25519.js";
import type { SshPrivateKey } from "./private-key.js";
import { keyTag, type SshPublicKey } from "./public-key.js";
import { unwrapRsa, wrapRsa } from "./rsa.js";

export function sshRecipient(key: SshPublicKey): Recipient {
  const name = [key.type, keyTag(key)];
  return {
    async wrapFileKey(fileKey) {
      if (key.type === "ssh-rsa") return [new Stanza(name, await wrapRsa(key, fileKey))];
      const { share, body } = wrapEd25519(key, fileKey);
      return [new Stanza([...name, share], body)];
    },
  };
}

export function sshIdentity(key: SshPrivateKey): Identity {
  return {
    async unwrapFileKey(stanzas) {
      for (const { args, body } of stanzasFor(key, stanzas)) {
        try {
          if (key.type === "ssh-rsa") return await unwrapRsa(key, body);
          return unwrapEd25519(key, args[2] ?? "", body);
        } catch {
          // A broken key, or another key with the same short tag, must not stop the other keys.
        }
      }
      return null;
    },
  };
}

export function stanzasFor(key: SshPublicKey, stanzas: readonly Stanza[]): Stanza[] {
  const tag = keyTag(key);
  return stanzas.filter(({ args }) => args[0] === key.type && args[1] === tag);
}
