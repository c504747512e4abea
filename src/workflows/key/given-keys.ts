import type { Reporter } from "../../engine/context.js";
import { DotError } from "../../model/errors.js";
import { MAX_CONFIG_SIZE } from "../../model/limits.js";
import { readPublicKeys, startsKey } from "../../secrets/keys/public-key-text.js";
import { toPath } from "../../system/home.js";
import { exists, readBytes, stat, tooLarge } from "../../system/read.js";
import { readStdin } from "../../system/stdio.js";
import { decodeText } from "../../text/encoding.js";

interface Given {
  readonly type: "key" | "file";
  text: string;
}

/** The keys that the arguments of `key add` give: as themselves, as files, or as `-` for stdin. */
export async function readGivenKeys(
  reporter: Reporter,
  words: readonly string[],
): Promise<string[]> {
  const found: string[] = [];
  const given = groupWords(words);
  for (const [index, { type, text }] of given.entries()) {
    const ordinal = given.length > 1 ? `key ${index + 1}` : "that key";
    const { keys, unusable } =
      type === "key"
        ? readPublicKeys(text, ordinal)
        : readPublicKeys(decodeText(await readFile(text)).text, text === "-" ? "the input" : text);
    for (const { message } of unusable) reporter.warn(`${message}; it is left out`);
    found.push(...keys);
  }
  return found;
}

/** An SSH key that was not quoted arrives as its type, its base64 and the words of its comment. */
function groupWords(words: readonly string[]): Given[] {
  const given: Given[] = [];
  for (const [index, word] of words.entries()) {
    const last = given.at(-1);
    const mayContinue = last?.type === "key" && !last.text.startsWith("age1");
    if (startsKey(word, words[index + 1])) given.push({ type: "key", text: word });
    else if (mayContinue && !looksLikeFile(word)) last.text += ` ${word}`;
    else given.push({ type: "file", text: word });
  }
  return given;
}

function looksLikeFile(word: string): boolean {
  if (/^(?:-$|[~.]*\/)|\.pub$/.test(word)) return true;
  return exists(toPath(word)) && stat(toPath(word))?.isFile() === true;
}

async function readFile(word: string): Promise<Buffer> {
  if (word === "-") {
    const input = await readStdin(MAX_CONFIG_SIZE);
    if (!input) throw tooLarge(toPath("/dev/stdin"), MAX_CONFIG_SIZE);
    return input;
  }
  const path = toPath(word);
  if (exists(path)) return readBytes(path, MAX_CONFIG_SIZE);
  // A long word may be a part of a private key.
  const shown = /[\w+/]{40}/.test(word) ? `${word.slice(0, 12)}…` : word;
  throw new DotError(
    "no-such-file",
    `${shown} is neither a public key nor a file`,
    "give a key that starts with age1, ssh-ed25519 or ssh-rsa, or a file of such keys",
  );
}
