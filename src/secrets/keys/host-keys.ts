import { MAX_CONFIG_SIZE } from "../../model/limits.js";
import type { Path } from "../../model/paths.js";
import { places } from "../../system/places.js";
import { perRun } from "../../system/process-context.js";
import { readBytes, stat } from "../../system/read.js";
import { decodeText } from "../../text/encoding.js";
import { isAgeFile } from "../age-format.js";
import { lockedAgeKey, openAgeKey } from "./age-key.js";
import type { HostKey } from "./host-key.js";
import { unsavedIdentity } from "./new-identity.js";

const UNNAMED_SSH_KEYS: readonly Path[] = ["~/.ssh/id_ed25519", "~/.ssh/id_rsa"];

/** A file is parsed again when its bytes change, since `apply` can deploy a key and `watch` runs on. */
const parsed = perRun(() => new Map<Path, { bytes: Buffer; key: Promise<HostKey> }>());

/** This host's keys, in the order in which they are tried. */
export async function readHostKeys(): Promise<HostKey[]> {
  const keys = [await readIdentity()];
  for (const path of UNNAMED_SSH_KEYS) {
    // Nobody has asked dot to use these files, so a fault in one is no error.
    if (path !== places().identity) keys.push(await readKeyFile(path).catch(() => undefined));
  }
  return keys.filter((key) => key !== undefined);
}

/** The identity file, or the identity that is about to be written there. Throws if it is damaged. */
export function readIdentity(): Promise<HostKey | undefined> {
  const text = unsavedIdentity();
  return text ? openAgeKey(places().identity, text) : readKeyFile(places().identity);
}

/** Undefined if there is no such file. Throws if it is damaged. */
export async function readKeyFile(path: Path): Promise<HostKey | undefined> {
  if (!stat(path)) return undefined;
  const bytes = readBytes(path, MAX_CONFIG_SIZE);
  const known = parsed().get(path);
  if (known?.bytes.equals(bytes)) return known.key;
  const key = parseKeyFile(path, bytes);
  parsed().set(path, { bytes, key });
  return key;
}

async function parseKeyFile(path: Path, bytes: Buffer): Promise<HostKey> {
  if (isAgeFile(bytes)) return lockedAgeKey(path, bytes);
  const { text } = decodeText(bytes);
  if (!/-----BEGIN [A-Z ]*PRIVATE KEY-----/.test(text)) return openAgeKey(path, text);
  return (await import("./ssh-key.js")).sshKey(path, text);
}
