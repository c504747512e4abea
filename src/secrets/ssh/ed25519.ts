import { chacha20poly1305 } from "@noble/ciphers/chacha.js";
import { ed25519, x25519 } from "@noble/curves/ed25519.js";
import { hkdf } from "@noble/hashes/hkdf.js";
import { sha256 } from "@noble/hashes/sha2.js";
import type { SshPrivateKey } from "./private-key.js";
import { encodePublicKey, type SshPublicKey, unpaddedBase64 } from "./public-key.js";

// age's ssh-ed25519 stanza: X25519 with the key in its Montgomery form.

type PublicKey = Extract<SshPublicKey, { type: "ssh-ed25519" }>;
type PrivateKey = Extract<SshPrivateKey, { type: "ssh-ed25519" }>;

const LABEL = Buffer.from("age-encryption.org/v1/ssh-ed25519");

/** The stanza's body, and its last argument: the public half of a key that is used once. */
export function wrapEd25519(
  key: PublicKey,
  fileKey: Uint8Array,
): { readonly share: string; readonly body: Uint8Array } {
  const { secretKey, publicKey: share } = x25519.keygen();
  const agreed = x25519.getSharedSecret(secretKey, ed25519.utils.toMontgomery(key.point));
  return { share: unpaddedBase64(share), body: cipherFor(key, share, agreed).encrypt(fileKey) };
}

export function unwrapEd25519(key: PrivateKey, shareText: string, body: Uint8Array): Uint8Array {
  const share = Buffer.from(shareText, "base64");
  const agreed = x25519.getSharedSecret(ed25519.utils.toMontgomerySecret(key.seed), share);
  return cipherFor(key, share, agreed).decrypt(body);
}

function cipherFor(
  key: PublicKey,
  share: Uint8Array,
  agreed: Uint8Array,
): ReturnType<typeof chacha20poly1305> {
  const tweak = hkdf(sha256, new Uint8Array(), encodePublicKey(key), LABEL, 32);
  const salt = Buffer.concat([share, ed25519.utils.toMontgomery(key.point)]);
  const wrappingKey = hkdf(sha256, x25519.getSharedSecret(tweak, agreed), salt, LABEL, 32);
  // A zero nonce is safe, because each wrapping key encrypts one message.
  return chacha20poly1305(wrappingKey, new Uint8Array(12));
}
