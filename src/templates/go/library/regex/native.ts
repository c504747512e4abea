import { NON_ASCII } from "../bytes.js";

// Loading RE2 takes longer than rendering most repos. This file translates the simple patterns,
// which mean the same to the runtime's own RegExp. It gives up on all that it does not know.

export interface NativePattern {
  readonly regExp: RegExp;
  /** How many `*`, `+` and counted ranges it has. Each repeats a single character. */
  readonly loops: number;
  /** At most this many ways lead through its `|` and `?`. */
  readonly branches: number;
}

const MAX_STEPS = 20_000_000;
const MAX_COUNT = 1000;
const SPACES = String.raw`\t\n\f\r `;

const PUNCTUATION = String.raw`\\[ -/:-@[-\x60{-~]`;
const MEMBER = String.raw`(?:[^\\[\]-]|${PUNCTUATION}|\\[tnr])`;
const CLASS = String.raw`\[\^?(?!\^)(?:-|(?!\]))(?:${MEMBER}(?:-${MEMBER})?|\\[dws])*-?\]`;
const CHARACTER = String.raw`[^\\[\](){}|*+?^$]|${PUNCTUATION}|\\[tnrdDwWsS]|${CLASS}`;
const REPEAT = String.raw`(?:[*+?]|\{(?:0|[1-9]\d*)(?:,(?:[1-9]\d*)?)?\})\??`;
const TOKEN = new RegExp(
  String.raw`(${CHARACTER})(${REPEAT})?|\((?:\?:)?|\)\??|[|^$]|\\[bAz]`,
  "gy",
);

/** Whether a group can match nothing, by its finished alternatives and by the one being read. */
interface Group {
  hasEmptyAlternative: boolean;
  isEmptySoFar: boolean;
}

export function translate(pattern: string): NativePattern | undefined {
  const [prefix = "", flags = ""] = /^\(\?([ims]+)\)/.exec(pattern) ?? [];
  const body = pattern.slice(prefix.length);
  if (NON_ASCII.test(body) || body.length > MAX_COUNT) return undefined;
  const tokens = [...body.matchAll(TOKEN)];
  if (tokens.map(([token]) => token).join("") !== body || hasEmptyOption(tokens)) return undefined;
  const repeats = tokens.map(([, , repeat = ""]) => repeat);
  if (repeats.some((repeat) => repeat.match(/\d+/g)?.some((count) => Number(count) > MAX_COUNT))) {
    return undefined;
  }
  const source = tokens.map(
    ([token, character, repeat = ""]) => respell(character ?? token, flags) + repeat,
  );
  const choices = tokens.filter(([token, , repeat]) => token === ")?" || repeat?.startsWith("?"));
  try {
    return {
      regExp: new RegExp(source.join(""), flags.includes("i") ? "gi" : "g"),
      loops: repeats.filter((repeat) => /^[*+{]/.test(repeat)).length,
      branches: 2 ** (choices.length + tokens.filter(([token]) => token === "|").length),
    };
  } catch {
    // RE2 decides what a pattern with a lone bracket or a backward range means.
    return undefined;
  }
}

/** Whether the runtime finds in this text what Go finds, and soon even if it tries every way. */
export function suits({ regExp, loops, branches }: NativePattern, text: string): boolean {
  if ((regExp.ignoreCase ? NON_ASCII : /[\ud800-\udfff]/).test(text)) return false;
  // A way is a start and an end for each loop, in rising order.
  let ways = branches;
  for (let count = 1; count <= loops + 1; count++) ways *= (text.length + count) / count;
  return ways * regExp.source.length <= MAX_STEPS;
}

/** The runtime never lets an optional group match nothing, and Go does. */
function hasEmptyOption(tokens: readonly RegExpMatchArray[]): boolean {
  const outer: Group[] = [];
  let group: Group = { hasEmptyAlternative: false, isEmptySoFar: true };
  for (const [token, character, repeat = ""] of tokens) {
    const canBeEmpty = group.hasEmptyAlternative || group.isEmptySoFar;
    if (character !== undefined) group.isEmptySoFar &&= /^(?:[*?]|\{0)/.test(repeat);
    else if (token === "|") group = { hasEmptyAlternative: canBeEmpty, isEmptySoFar: true };
    else if (token.startsWith("(")) {
      outer.push(group);
      group = { hasEmptyAlternative: false, isEmptySoFar: true };
    } else if (token.startsWith(")")) {
      if (token === ")?" && canBeEmpty) return true;
      group = outer.pop() ?? group;
      group.isEmptySoFar &&= canBeEmpty || token === ")?";
    }
  }
  return false;
}

function respell(token: string, flags: string): string {
  if (token.startsWith("["))
    return token.replace(/\\./g, (pair) => (pair === "\\s" ? SPACES : pair));
  const spellings: Record<string, string> = {
    ".": flags.includes("s") ? "[^]" : "[^\\n]",
    "^": flags.includes("m") ? "(?<![^\\n])" : "^",
    $: flags.includes("m") ? "(?![^\\n])" : "$",
    "\\A": "^",
    "\\z": "$",
    "\\s": `[${SPACES}]`,
    "\\S": `[^${SPACES}]`,
  };
  return spellings[token] ?? token;
}
