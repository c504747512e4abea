import type { webcrypto } from "node:crypto";
import { bytesToNumberBE, numberToVarBytesBE } from "@noble/curves/utils.js";
import type { SshPrivateKey } from "./private-key.js";
import type { SshPublicKey } from "./public-key.js";

// age's ssh-rsa stanza: RSA-OAEP with SHA-256 and a label.

type PublicKey = Extract<SshPublicKey, { type: "ssh-rsa" }>;
type PrivateKey = Extract<SshPrivateKey, { type: "ssh-rsa" }>;

const OAEP = {
  name: "RSA-OAEP",
  hash: "SHA-256",
  label: Buffer.from("age-encryption.org/v1/ssh-rsa"),
};

export async function wrapRsa({ n, e }: PublicKey, fileKey: Uint8Array): Promise<Uint8Array> {
  const key = await importKey({ n, e }, "encrypt");
  return new Uint8Array(await crypto.subtle.encrypt(OAEP, key, fileKey));
}

export async function unwrapRsa(
  { n, e, d, p, q, qi }: PrivateKey,
  body: Uint8Array,
): Promise<Uint8Array> {
  // WebCrypto requires these two exponents, and OpenSSH does not store them.
  const exponentFor = (prime: Buffer): Uint8Array =>
    numberToVarBytesBE(bytesToNumberBE(d) % (bytesToNumberBE(prime) - 1n));
  const numbers = { n, e, d, p, q, qi, dp: exponentFor(p), dq: exponentFor(q) };
  const key = await importKey(numbers, "decrypt");
  return new Uint8Array(await crypto.subtle.decrypt(OAEP, key, body));
}

function importKey(
  numbers: Readonly<Record<string, Uint8Array>>,
  usage: "encrypt" | "decrypt",
): Promise<webcrypto.CryptoKey> {
  const fields = Object.entries(numbers).map(([name, bytes]) => [
    name,
    Buffer.from(bytes).toString("base64url"),
  ]);
  const jwk = { kty: "RSA", ...Object.fromEntries(fields) };
  return crypto.subtle.importKey("jwk", jwk, OAEP, false, [usage]);
}
