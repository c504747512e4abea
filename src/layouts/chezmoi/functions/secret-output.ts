import type { SecretKey } from "../../../model/secret-cache.js";
import { findFailure } from "../../../secrets/command-failure.js";
import { fromBytes } from "../../../templates/go/strings.js";
import type { ShellOptions } from "../../layout.js";
import {
  commandFailed,
  commandLine,
  hashedKey,
  requireTrust,
  runProgram,
  shownCommand,
  type Words,
} from "../programs.js";
import type { SourceDirectory } from "../source-directory.js";

/** What a password manager's command last printed. `fetch` runs only if a file is to be written. */
export function readSecret(source: SourceDirectory, words: Words, fetch: () => Buffer): string {
  return fromBytes(source.context.secretCache.get(secretKey(source, words), fetch));
}

/** Throws for an untrusted repo, which gets no value from the cache either. */
export function secretKey(source: SourceDirectory, words: Words): SecretKey {
  requireTrust(source, words);
  const lack = `the secret from \`${shownCommand(words)}\``;
  return hashedKey(source, { type: "variable", input: commandLine(words), lack });
}

/** Runs a password manager, which may ask the user unless it is given its input. */
export function runForSecret(
  source: SourceDirectory,
  words: Words,
  options: ShellOptions = {},
): Buffer {
  const result = runProgram(source, words, { mayAsk: options.input === undefined, ...options });
  const failure = findFailure(words.join(" "), result, true);
  if (failure !== undefined) throw commandFailed(words, failure);
  return result.stdout;
}
