import type { Repo } from "../../model/repo.js";
import { escapeFnmatch } from "../../text/fnmatch.js";
import { cannotHold } from "../errors.js";
import { parsePattern } from "../gitignore.js";

/** The word for UNDOTTED or COPY_ALWAYS that matches a path of a layer. */
export function literalPattern(relative: string): string {
  return asWord(escapeFnmatch(relative));
}

/** The same for EXCLUDES or SYMLINK_DIRS, where a name without `./` matches at any depth. */
export function pathPattern(relative: string): string {
  return anchored(literalPattern(relative));
}

/** The word for EXCLUDES that is nearest to a pattern in gitignore syntax. */
export function toPattern(repo: Repo, pattern: string): string {
  const { isNegated, isAnchored, glob } = parsePattern(pattern);
  if (isNegated) throw cannotHold(repo, "an exception to a pattern");
  const word = asWord(
    glob.replace(/\\(.)/g, (_, it) => escapeFnmatch(it)).replace(/\*\*\/?/g, "*"),
  );
  // A name with a dot is deployed only at the top, and its source has no dot.
  if (isAnchored || word.startsWith(".")) return anchored(word.replace(/^\./, ""));
  return word.includes("/") ? `*${word}` : word;
}

function anchored(word: string): string {
  return word.includes("/") ? word : `./${word}`;
}

/** A list has no way to hold a space or a colon, so `?` stands for them and for what a shell reads. */
function asWord(pattern: string): string {
  return pattern.replace(/[\s:"$`\\]/g, "?");
}
