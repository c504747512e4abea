import { DotError, type Problem, toProblem } from "../../model/errors.js";
import { formatPublicKey, parsePublicKey, UnsupportedKey } from "../ssh/public-key.js";
import { requireRecipient } from "./encrypter.js";

// Public keys as people hand them over. No message repeats the text, which may be a secret.

const PRIVATE_KEY = /PRIVATE KEY|AGE-SECRET-KEY-|AGE-PLUGIN-|PuTTY-User-Key|b3BlbnNzaC1rZXktdjE/;
const SSH_TYPE = String.raw`(?:ssh|ecdsa|sk)-[\w@.-]+`;
const KEY = new RegExp(String.raw`(?:^|\s)(?:(age1\S+)|(${SSH_TYPE})\s+(AAAA\S*)(.*))`);
const KEY_START = new RegExp(String.raw`^(?:age1[0-9a-z]+$|${SSH_TYPE}\s)`);
const TYPE_ALONE = new RegExp(`^${SSH_TYPE}$`);

/** The options of a line in authorized_keys, whose quoted values may hold anything. */
const OPTIONS = /^(?:[^\s"]*"(?:\\.|[^"\\])*")+\S*(?=\s)/;

export function refusePrivateKey(text: string, name: string): void {
  if (!PRIVATE_KEY.test(text)) return;
  throw new DotError(
    "recipient",
    `${name} is a private key, which must stay on its host`,
    "give the public one: its .pub file, or what `dot key` prints there",
  );
}

/** Whether a typed word starts a key. `next` is the word after it. */
export function startsKey(word: string, next = ""): boolean {
  return KEY_START.test(word.trim()) || (TYPE_ALONE.test(word) && next.startsWith("AAAA"));
}

/**
 * Reads a key, a `.pub` file, an `authorized_keys` file or a list of age keys. A key of a kind that
 * age cannot use is returned as a problem if there are others. Any other fault throws.
 */
export function readPublicKeys(
  text: string,
  name: string,
): { readonly keys: string[]; readonly unusable: Problem[] } {
  refusePrivateKey(text, name);
  if (text.includes("BEGIN SSH2 PUBLIC KEY")) {
    const hint = "`ssh-keygen -i -f <file>` prints it as OpenSSH writes it";
    throw new DotError("recipient", `${name} is in the SSH2 format`, hint);
  }
  const lines = text.trimEnd().split(/\r\n?|\n/);
  const [keys, unusable]: [string[], Problem[]] = [[], []];
  for (const [index, line] of lines.map((it) => it.trim()).entries()) {
    if (line === "" || line.startsWith("#")) continue;
    try {
      keys.push(readLine(line, lines.length > 1 ? `${name}, line ${index + 1},` : name));
    } catch (error) {
      if (!((error as Error).cause instanceof UnsupportedKey)) throw error;
      unusable.push(toProblem(error));
    }
  }
  if (keys.length > 0) return { keys, unusable };
  throw unusable[0] ? DotError.from(unusable[0]) : notAKey(name);
}

function readLine(line: string, name: string): string {
  const unquoted = line.replace(/^(["'])(.*)\1$/, "$2").replace(OPTIONS, "");
  const [found, age, type, base64, comment = ""] = KEY.exec(unquoted) ?? [];
  if (found === undefined) throw notAKey(name);
  const rest = age ? unquoted.slice(unquoted.indexOf(age) + age.length) : comment;
  // A second key must not be dropped, or become the comment of the first.
  if (/(?:age1[0-9a-z]{58}|AAAA[\w+/]{60})/.test(rest))
    throw new DotError("recipient", `${name} holds several keys`, "put each on a line of its own");
  const key = age ?? `${type} ${base64}`;
  requireRecipient(key, name);
  return age ?? formatPublicKey(parsePublicKey(key), comment);
}

function notAKey(name: string): DotError {
  const hint = "a public key starts with age1, ssh-ed25519 or ssh-rsa; `dot key` prints one";
  return new DotError("recipient", `${name} is not a public key`, hint);
}
