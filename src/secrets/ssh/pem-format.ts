import { createPrivateKey, type KeyObject } from "node:crypto";
import type { OpenSshKey, SshKeyFile, SshPrivateKey } from "./private-key.js";
import { requireUsable, unsupportedType } from "./public-key.js";

/** Reads PKCS #1, which ssh-keygen wrote before OpenSSH 7.8, and PKCS #8. Throws if it cannot. */
export function parsePemKey(pem: string): SshKeyFile {
  if (!/^(?:Proc-Type: 4,|-----BEGIN )ENCRYPTED/m.test(pem))
    return { type: "open", ...toSshKey(createPrivateKey(pem)) };
  return {
    type: "locked",
    publicKey: undefined,
    async unlock(passphrase) {
      try {
        return toSshKey(createPrivateKey({ key: pem, passphrase }));
      } catch {
        return undefined;
      }
    },
  };
}

function toSshKey(object: KeyObject): OpenSshKey {
  const { asymmetricKeyType: type = "" } = object;
  if (type !== "rsa" && type !== "ed25519") throw unsupportedType(type);
  const jwk = object.export({ format: "jwk" });
  const at = (name: string): Buffer => Buffer.from(String(jwk[name]), "base64url");
  const key: SshPrivateKey =
    type === "rsa"
      ? {
          type: "ssh-rsa",
          n: at("n"),
          e: at("e"),
          d: at("d"),
          p: at("p"),
          q: at("q"),
          qi: at("qi"),
        }
      : { type: "ssh-ed25519", point: at("x"), seed: at("d") };
  requireUsable(key);
  return { key, comment: "" };
}
