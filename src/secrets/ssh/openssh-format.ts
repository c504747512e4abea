import { cbc, ctr, gcm } from "@noble/ciphers/aes.js";
import type { OpenSshKey, SshKeyFile, SshPrivateKey } from "./private-key.js";
import { decodePublicKey, encodePublicKey, UnsupportedKey } from "./public-key.js";
import { WireReader } from "./wire.js";

// The format that ssh-keygen writes, as PROTOCOL.key in OpenSSH's source describes it.

const MAGIC = "openssh-key-v1\0";

interface CipherMode {
  readonly ivLength: number;
  readonly tagLength: number;
  create(key: Uint8Array, iv: Uint8Array): { decrypt(bytes: Uint8Array): Uint8Array };
}

const AES_MODES: Readonly<Record<string, CipherMode>> = {
  ctr: { ivLength: 16, tagLength: 0, create: ctr },
  cbc: { ivLength: 16, tagLength: 0, create: (key, iv) => cbc(key, iv, { disablePadding: true }) },
  "gcm@openssh.com": { ivLength: 12, tagLength: 16, create: gcm },
};

/** Takes the base64 between the file's BEGIN and END lines. Throws if it is not a usable key. */
export function parseOpenSshKey(base64: string): SshKeyFile {
  const reader = new WireReader(Buffer.from(base64, "base64"));
  if (reader.take(MAGIC.length).toString() !== MAGIC) throw new Error("not an OpenSSH key");
  const [cipher, kdf, kdfOptions] = [reader.text(), reader.text(), new WireReader(reader.bytes())];
  if (reader.uint32() !== 1) throw new Error("the file does not hold exactly one key");
  const [publicBlob, section] = [reader.bytes(), reader.bytes()];
  const publicKey = decodePublicKey(publicBlob);
  if (cipher === "none") return { type: "open", ...readSection(section, publicBlob) };

  const [, bits, modeName = ""] = /^aes(128|192|256)-(.+)$/.exec(cipher) ?? [];
  const mode = Object.hasOwn(AES_MODES, modeName) ? AES_MODES[modeName] : undefined;
  if (!mode || kdf !== "bcrypt")
    throw new UnsupportedKey("has a cipher other than AES, which `ssh-keygen -p` can change");
  const [salt, rounds] = [kdfOptions.bytes(), kdfOptions.uint32()];
  const encrypted = Buffer.concat([section, reader.take(mode.tagLength)]);
  const keyLength = Number(bits) / 8;
  return {
    type: "locked",
    publicKey,
    async unlock(passphrase) {
      const { pbkdf } = await import("bcrypt-pbkdf");
      const [typed, derived] = [Buffer.from(passphrase), new Uint8Array(keyLength + mode.ivLength)];
      pbkdf(typed, typed.length, salt, salt.length, derived, derived.length, rounds);
      try {
        const aes = mode.create(derived.slice(0, keyLength), derived.slice(keyLength));
        return readSection(Buffer.from(aes.decrypt(encrypted)), publicBlob);
      } catch {
        return undefined;
      }
    },
  };
}

function readSection(section: Buffer, publicBlob: Buffer): OpenSshKey {
  const reader = new WireReader(section);
  const [check, repeated] = [reader.uint32(), reader.uint32()];
  if (check !== repeated) throw new Error("the check numbers differ");
  const key = reader.text() === "ssh-rsa" ? readRsa(reader) : readEd25519(reader);
  if (!encodePublicKey(key).equals(publicBlob)) throw new Error("the two halves do not match");
  return { key, comment: reader.text() };
}

function readEd25519(reader: WireReader): SshPrivateKey {
  return { type: "ssh-ed25519", point: reader.bytes(), seed: reader.bytes().subarray(0, 32) };
}

function readRsa(reader: WireReader): SshPrivateKey {
  const next = (): Buffer => reader.integer();
  return { type: "ssh-rsa", n: next(), e: next(), d: next(), qi: next(), p: next(), q: next() };
}
