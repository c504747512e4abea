import { DotError } from "../../model/errors.js";
import { type Path, withSuffix } from "../../model/paths.js";
import { shellPath } from "../../model/shell-word.js";
import { readConfig } from "../../text/encoding.js";
import { parseOpenSshKey } from "../ssh/openssh-format.js";
import { parsePemKey } from "../ssh/pem-format.js";
import type { OpenSshKey, SshKeyFile } from "../ssh/private-key.js";
import {
  formatPublicKey,
  parsePublicKey,
  type SshPublicKey,
  UnsupportedKey,
} from "../ssh/public-key.js";
import { sshIdentity, stanzasFor } from "../ssh/stanzas.js";
import type { HostKey, OpenKey } from "./host-key.js";
import { commentOf, withoutComment } from "./recipient.js";

/** Reads an SSH private key's file. Throws if age cannot use the key. */
export function sshKey(path: Path, text: string): HostKey {
  const file = parseKeyFile(path, text);
  const beside = readPublicKeyBeside(path);
  // A locked file hides its comment. A .pub file that was left from an older key must not lend one.
  const lineFor = (key: SshPublicKey, comment = ""): string =>
    beside && formatPublicKey(beside.key) === formatPublicKey(key)
      ? formatPublicKey(key, beside.comment || comment)
      : formatPublicKey(key, comment);
  const toOpenKey = ({ key, comment }: OpenSshKey): OpenKey => {
    const publicKeys = [lineFor(key, comment)];
    return { type: "open", path, publicKeys, identities: [sshIdentity(key)] };
  };
  if (file.type === "open") return toOpenKey(file);

  const publicKey = file.publicKey ?? beside?.key;
  if (!publicKey) {
    const hint = `run \`ssh-keygen -y -f ${shellPath(path)} > ${shellPath(`${path}.pub`)}\``;
    throw new DotError("identity", `${path} has a passphrase, and no usable ${path}.pub`, hint);
  }
  return {
    type: "locked",
    path,
    publicKeys: [lineFor(publicKey)],
    opens: (stanzas) => (stanzasFor(publicKey, stanzas).length > 0 ? "yes" : "no"),
    async unlock(passphrase) {
      const unlocked = await file.unlock(passphrase);
      return unlocked && toOpenKey(unlocked);
    },
  };
}

function parseKeyFile(path: Path, text: string): SshKeyFile {
  try {
    const base64 = /-----BEGIN OPENSSH PRIVATE KEY-----([^-]*)/.exec(text)?.[1];
    return base64 === undefined ? parsePemKey(text) : parseOpenSshKey(base64);
  } catch (error) {
    const fault = error instanceof UnsupportedKey ? error.message : "is a damaged SSH key";
    const hint = "use another key, such as one from `ssh-keygen -t ed25519` or `age-keygen`";
    throw new DotError("identity", `${path} ${fault}`, hint, { cause: error });
  }
}

function readPublicKeyBeside(path: Path): { key: SshPublicKey; comment: string } | undefined {
  try {
    const line = readConfig(withSuffix(path, ".pub"))?.text.trim().split("\n")[0] ?? "";
    return { key: parsePublicKey(withoutComment(line)), comment: commentOf(line) };
  } catch {
    return undefined;
  }
}
