import { ed25519 } from "@noble/curves/ed25519.js";
import { sha256 } from "@noble/hashes/sha2.js";
import { encodeFields, integerField, WireReader } from "./wire.js";

export type SshPublicKey =
  | { readonly type: "ssh-ed25519"; readonly point: Buffer }
  | { readonly type: "ssh-rsa"; readonly e: Buffer; readonly n: Buffer };

/** A well-formed key that age cannot use. The message says why, and can follow the key's name. */
export class UnsupportedKey extends Error {}

/** age refuses a smaller RSA key. */
const MIN_RSA_BYTES = 2048 / 8;

/** Reads `<type> <base64>`, with or without a comment. Throws if that is not a usable key. */
export function parsePublicKey(line: string): SshPublicKey {
  const [type, base64 = ""] = line.trim().split(/\s+/);
  const key = decodePublicKey(Buffer.from(base64, "base64"));
  if (key.type !== type) throw new Error("the key is not of the type that it names");
  return key;
}

export function decodePublicKey(blob: Buffer): SshPublicKey {
  const reader = new WireReader(blob);
  const type = reader.text();
  let key: SshPublicKey;
  if (type === "ssh-ed25519") key = { type, point: reader.bytes() };
  else if (type === "ssh-rsa") key = { type, e: reader.integer(), n: reader.integer() };
  else throw unsupportedType(type);
  if (!reader.isAtEnd) throw new Error("bytes follow the key");
  return requireUsable(key);
}

export function requireUsable(key: SshPublicKey): SshPublicKey {
  if (key.type === "ssh-rsa" && key.n.length < MIN_RSA_BYTES)
    throw new UnsupportedKey("is an RSA key of under 2048 bits, which age refuses");
  if (key.type === "ssh-ed25519" && ed25519.Point.fromBytes(key.point).isSmallOrder())
    throw new Error("no private key has this public key");
  return key;
}

export function unsupportedType(type: string): Error {
  const kinds: readonly (readonly [RegExp, string])[] = [
    [/-cert-v01@/, "a certificate"],
    [/^sk-/, "a security key (sk-)"],
    [/^ec/, "an ECDSA key"],
    [/^(?:ssh-dss|dsa)$/, "a DSA key"],
  ];
  const kind = kinds.find(([pattern]) => pattern.test(type))?.[1];
  return kind
    ? new UnsupportedKey(`is ${kind}, and age works only with ssh-ed25519 and ssh-rsa keys`)
    : new Error("the key's type is unknown");
}

export function encodePublicKey(key: SshPublicKey): Buffer {
  const fields = key.type === "ssh-rsa" ? [key.e, key.n].map(integerField) : [key.point];
  return encodeFields(Buffer.from(key.type), ...fields);
}

/** The key as a line of a `.pub` file. */
export function formatPublicKey(key: SshPublicKey, comment = ""): string {
  const words = comment.replace(/[\p{C}\s]+/gu, " ").trim();
  return `${key.type} ${encodePublicKey(key).toString("base64")} ${words}`.trimEnd();
}

/** The short hash by which an age header names the SSH key that a stanza is for. */
export function keyTag(key: SshPublicKey): string {
  return unpaddedBase64(sha256(encodePublicKey(key)).subarray(0, 4));
}

export function unpaddedBase64(bytes: Uint8Array): string {
  return Buffer.from(bytes).toString("base64").replaceAll("=", "");
}
