import { parseChezmoiLine } from "../chezmoi/words.js";
import { DIALECTS } from "./dialects.js";
import { withAliasResolved } from "./habits.js";
import { lookUp } from "./spellings.js";

/** The line with dot's command in place of another tool's verb, if that stands for just one. */
export function inOwnWords(words: readonly string[]): readonly string[] {
  const [verb = "", ...rest] = words;
  if (parseChezmoiLine([verb])?.isShared === false) return ["chezmoi", ...words];
  const meanings = DIALECTS.map(({ verbs }) => lookUp(verbs, verb) ?? []);
  const [only, second] = meanings.flatMap((it) => ("instead" in it ? [] : it));
  if (!only || second) return withAliasResolved(words) ?? words;
  return [...only.split(" ").filter((word) => !word.startsWith("$")), ...rest];
}
