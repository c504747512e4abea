import { type Period, parsePeriod } from "./calendar.js";
import { DAY, parseDuration, SECOND } from "./duration.js";
import { DotError } from "./errors.js";

/** What `--at` names. */
export type VersionSpec =
  | { readonly type: "version"; readonly number: number }
  | {
      readonly type: "time";
      /** The last millisecond of what was written: a month, a day, a minute or a second. */
      readonly at: number;
      /** Set where a tag, branch or commit may have this name, such as `2031.04.05`. That one wins. */
      readonly revision?: string;
    }
  | { readonly type: "revision"; readonly name: string };

// Git's shortest usual commit id has seven characters, so no number is that long.
const NUMBER = /^\d{1,6}$/;
/** These mean a time even where git has a revision of that name. */
const ALWAYS_TIME = /^(?:\d{1,5}(?:[smhdwy]|mo)|\d{4}-\d\d-\d\d|yesterday)$|[ :]/i;
const LIKE_A_DATE = /^$|^\d{4}-\d+-\d/;

export const VERSION_SPEC_HINT =
  "--at takes a version (2), a date (2031-04-05, 5 Apr, today, each also with 17:30), an age (3d, 2h, 1w) or a git revision";

export function parseVersionSpec(written: string, now: number): VersionSpec {
  const text = normalise(written);
  if (NUMBER.test(text)) return { type: "version", number: Number(text) };
  const at = parseTime(text, now)?.end;
  if (at !== undefined) {
    return ALWAYS_TIME.test(text) ? { type: "time", at } : { type: "time", at, revision: text };
  }
  if (!LIKE_A_DATE.test(text)) return { type: "revision", name: written.trim() };
  throw new DotError("usage", `"${written}" is not a date`, VERSION_SPEC_HINT);
}

/**
 * The time before which things are old, for a command that cannot be undone. Of a day or a month
 * it is the start, and a value with two usual readings is refused.
 */
export function parseCutoff(written: string, now: number): number {
  const text = normalise(written);
  const start = text === "0" ? now : parseTime(text, now)?.start;
  if (start === undefined) {
    const hint = "--older-than takes an age with its unit (30d, 6mo, 1y) or a date (2031-04-05)";
    throw new DotError("usage", `"${written}" is not an age`, hint);
  }
  const amount = /([\d.,]*\d)[ .-]?m(?![a-zA-Z])/.exec(text)?.[1];
  // Beside hours or seconds, m can only be minutes.
  if (amount === undefined || start === now || /\d ?[hs]/i.test(text)) return start;
  throw new DotError(
    "usage",
    `in "${written}", m can mean months or minutes`,
    `write ${amount}mo for months, or ${amount}min for minutes`,
  );
}

/** The time from which on things are recent. Of a day or a month it is the start. */
export function parseSince(written: string, now: number): number {
  const start = parseTime(normalise(written), now)?.start;
  if (start !== undefined) return start;
  const hint = "--since takes a date (2031-04-05, yesterday, monday) or an age (3d, 2h, 1w)";
  throw new DotError("usage", `"${written}" is not a date or an age`, hint);
}

function parseTime(text: string, now: number): Period | undefined {
  const lower = text.toLowerCase();
  const [, seconds] = /^@(\d{1,11})$/.exec(text) ?? [];
  if (seconds) return { start: Number(seconds) * SECOND, end: (Number(seconds) + 1) * SECOND - 1 };
  const age = lower === "now" ? 0 : parseDuration(text);
  if (age !== undefined) return { start: now - age, end: now - age };
  const period = parsePeriod(lower, now);
  // As in git, yesterday is this time yesterday.
  return period && lower === "yesterday" ? { ...period, end: now - DAY } : period;
}

/** A pasted date may have no-break spaces, marks of direction and typographic dashes. */
function normalise(written: string): string {
  return written
    .replace(/\p{Cf}/gu, "")
    .replace(/[\p{Pd}\u2212]/gu, "-")
    .replace(/\s+/g, " ")
    .trim();
}
