export const SECOND = 1000;
export const MINUTE = 60 * SECOND;
export const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;

/** A unit's case counts only for `M`, a month, and `m`, a minute. */
const UNITS: readonly (readonly [names: RegExp, length: number])[] = [
  [/^M$/, 30 * DAY],
  [/^(?:s|secs?|seconds?)$/i, SECOND],
  [/^(?:m|mins?|minutes?)$/i, MINUTE],
  [/^(?:h|hrs?|hours?)$/i, HOUR],
  [/^(?:d|days?)$/i, DAY],
  [/^(?:w|wks?|weeks?)$/i, 7 * DAY],
  [/^fortnights?$/i, 14 * DAY],
  [/^(?:mos?|mons?|mths?|months?)$/i, 30 * DAY],
  [/^(?:y|yrs?|years?)$/i, 365 * DAY],
];

const WORDS = "zero one two three four five six seven eight nine ten eleven twelve".split(" ");

// Git's shortest usual commit id has seven characters, so an amount has at most five digits.
// Three decimals are left out: 1.000 is a thousand in much of the world.
const AMOUNT = String.raw`\d{1,5}(?:[.,]\d\d?)?|(?:an?|last|${WORDS.join("|")})(?=[ .-])`;
const TERM = new RegExp(`(${AMOUNT})[ .-]?([a-z]+)(?:,? and |,? |\\.)?`, "giy");

/**
 * The milliseconds in a span such as `3d`, `1h30m`, `1.5 hours`, `a week ago` or git's `2.days.ago`;
 * undefined for any other text.
 */
export function parseDuration(written: string): number | undefined {
  const text = written.replace(/[ .]ago$/i, "");
  let [total, read] = [0, 0];
  for (const [term, amount = "", unit = ""] of text.matchAll(TERM)) {
    const length = UNITS.find(([names]) => names.test(unit))?.[1];
    if (length === undefined) return undefined;
    total += parseAmount(amount.toLowerCase()) * length;
    read += term.length;
  }
  // In 1H30M the capital cannot be a month, which would stand before the hours.
  const isMisplaced = /[hs][a-z]*\W*[\d.,]+ ?m/i.test(text) && /\d ?M\b/.test(text);
  return read > 0 && read === text.length && !isMisplaced ? Math.round(total) : undefined;
}

function parseAmount(amount: string): number {
  if (/^\d/.test(amount)) return Number(amount.replace(",", "."));
  return WORDS.includes(amount) ? WORDS.indexOf(amount) : 1;
}
