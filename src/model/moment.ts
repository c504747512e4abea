import { DotError } from "./errors.js";

/** What `--at` names. */
export type Moment =
  | { readonly type: "version"; readonly number: number }
  /** The last millisecond of what was written: a day, a minute or a second. */
  | { readonly type: "time"; readonly at: number }
  | { readonly type: "revision"; readonly name: string };

const MINUTE = 60_000;
const DAY = 24 * 60 * MINUTE;

const UNITS: readonly (readonly [names: RegExp, length: number])[] = [
  [/^(?:s|secs?|seconds?)$/, 1000],
  [/^(?:m|mins?|minutes?)$/, MINUTE],
  [/^(?:h|hours?)$/, 60 * MINUTE],
  [/^(?:d|days?)$/, DAY],
  [/^(?:w|weeks?)$/, 7 * DAY],
  [/^(?:mo|months?)$/, 30 * DAY],
  [/^(?:y|years?)$/, 365 * DAY],
];

// Git's shortest usual commit id has seven characters, so no number or age is that long.
const NUMBER = /^\d{1,6}$/;
const AGE = /^(\d{1,5}) ?([a-z]+)(?: ago)?$/;
const DATE = /^(\d{4}-\d\d-\d\d)(?:[t ](\d\d:\d\d)(:\d\d)?(\.\d{3})? ?(z|[+-]\d\d:\d\d)?)?$/;

export const MOMENT_HINT =
  "--at takes a version (2), a date (2031-04-05, or with 17:30), an age (3d, 2h, 1w) or a git revision";

export function parseMoment(written: string, now: number): Moment {
  const text = written.trim().toLowerCase();
  if (NUMBER.test(text)) return { type: "version", number: Number(text) };
  const [, amount, unit = ""] = AGE.exec(text === "yesterday" ? "1d" : text) ?? [];
  const length = UNITS.find(([names]) => names.test(unit))?.[1];
  if (length) return { type: "time", at: now - Number(amount) * length };
  if (text !== "" && !/^\d{4}-\d+-\d/.test(text)) return { type: "revision", name: written.trim() };
  const at = endOfDate(text);
  if (Number.isNaN(at)) throw new DotError("usage", `"${written}" is not a date`, MOMENT_HINT);
  return { type: "time", at };
}

/** In the local zone unless another is written. NaN for what is no date. */
function endOfDate(text: string): number {
  const [, day = "", minute = "23:59", second = ":59", fraction = ".999", zone = ""] =
    DATE.exec(text) ?? [];
  // Date rolls the 30th of February over into March.
  const exists = new Date(`${day}T00:00Z`).getUTCDate() === Number(day.slice(-2));
  return exists
    ? Date.parse(`${day}T${minute}${second}${fraction}${zone.toUpperCase()}`)
    : Number.NaN;
}
