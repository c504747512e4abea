import type { Problem } from "../model/errors.js";
import type { Path } from "../model/paths.js";
import { shellWord } from "../model/shell-word.js";

interface KnownFilter {
  /** How the bytes that the filter stores begin. */
  readonly signature: string;
  /** The commands that bring the content into a checkout. */
  readonly advice: string;
}

const KNOWN: Readonly<Record<string, KnownFilter>> = {
  "git-crypt": { signature: "\0GITCRYPT\0", advice: "git-crypt unlock" },
  lfs: {
    signature: "version https://git-lfs.github.com/spec/v1\n",
    advice: "git lfs install && git lfs pull",
  },
};

export const SIGNATURE_LENGTH = 64;

/** The filter whose stored form begins like this, if it is one that dot knows. */
export function filterBySignature(bytes: Buffer): string | undefined {
  const start = bytes.toString("latin1", 0, SIGNATURE_LENGTH);
  return Object.entries(KNOWN).find(([, { signature }]) => start.startsWith(signature))?.[0];
}

/** git-crypt names the filter of a further key `git-crypt-<key>`. */
export function knownFilter(filter: string): KnownFilter | undefined {
  return Object.entries(KNOWN).find(([name]) => `${filter}-`.startsWith(`${name}-`))?.[1];
}

export function filterHint(filter: string, repo: Path): string {
  const advice = knownFilter(filter)?.advice;
  return advice
    ? `run \`${advice}\` in ${repo}`
    : `set up filter.${filter} in git's config, then delete the file in ${repo} and \`git checkout\` it; ` +
        `if it needs no filter, run \`git config filter.${shellWord(filter)}.smudge cat\` there`;
}

export function storedFormProblem(source: Path, filter: string, repo: Path): Problem {
  return {
    code: "filtered",
    message: `${source} holds what the git filter ${filter} stores, and not its content`,
    hint: filterHint(filter, repo),
  };
}
