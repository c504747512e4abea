import { DAY, HOUR, MINUTE, SECOND } from "./duration.js";
import { DotError } from "./errors.js";

/** The first and the last millisecond of a month, day, minute or second. */
export interface Period {
  readonly start: number;
  readonly end: number;
}

/** A day, or without `day` a whole month. January is 1. */
interface Day {
  readonly year: number;
  readonly month: number;
  readonly day?: number;
}

interface Clock {
  readonly sinceMidnight: number;
  /** How long the last unit that was written lasts. */
  readonly precision: number;
  /** Milliseconds east of UTC; undefined for the local zone. */
  readonly offset: number | undefined;
}

const MONTHS =
  "january february march april may june july august september october november december".split(
    " ",
  );
const WEEKDAYS = "sunday monday tuesday wednesday thursday friday saturday".split(" ");

const CLOCK = new RegExp(
  [
    String.raw`(?:^|,? (?:at )?|(?<=\d)[t_])(?<hour>\d\d?)(?=:| ?[ap]\.?m)`,
    String.raw`(?::(?<minute>\d\d)(?::(?<second>\d\d)(?:[.,](?<fraction>\d{1,9}))?)?)?`,
    String.raw`(?: ?(?<half>[ap])\.?m\.?)?(?: (?<year>\d{4}))?`,
    String.raw`(?: ?(?<utc>z|utc|gmt))?(?: ?(?<sign>[+-])(?<east>\d\d):?(?<eastMinutes>\d\d)?)?(?= |$)`,
  ].join(""),
);

/**
 * The period that a lower-case date or time names, in the local zone unless another is written.
 * Without a year, or without a day, it is the latest one that has begun. Undefined for other text.
 */
export function parsePeriod(written: string, now: number): Period | undefined {
  const text = written.replace(/\bnoon$/, "12:00").replace(/\bmidnight$/, "0:00");
  const found = CLOCK.exec(text);
  const clock = found?.groups && parseClock(found.groups);
  if (found && !clock) return undefined;
  const date = found ? text.replace(CLOCK, ` ${found.groups?.year ?? ""}`) : text;
  const candidates = candidateDays(date.trim().replace(/ +/g, " "), new Date(now), Boolean(clock));
  const periods = candidates.flatMap((day) => toPeriod(day, clock) ?? []);
  return periods.find(({ start }) => start <= now) ?? periods[0];
}

function parseClock(parts: Readonly<Record<string, string | undefined>>): Clock | undefined {
  const { minute, second, fraction, half, utc, sign } = parts;
  const at = (name: string): number => Number(parts[name] ?? 0);
  if (at("hour") > (half ? 12 : 23) || at("minute") > 59 || at("second") > 59) return undefined;
  if (at("east") > 14 || at("eastMinutes") > 59 || !(minute ?? half)) return undefined;
  const hour = half ? (at("hour") % 12) + (half === "p" ? 12 : 0) : at("hour");
  const milliseconds = Number((fraction ?? "").padEnd(3, "0").slice(0, 3));
  const east = (at("east") * HOUR + at("eastMinutes") * MINUTE) * (sign === "-" ? -1 : 1);
  return {
    sinceMidnight: hour * HOUR + at("minute") * MINUTE + at("second") * SECOND + milliseconds,
    precision: fraction ? 1 : second ? SECOND : MINUTE,
    offset: (utc ?? sign) ? east : undefined,
  };
}

/** The days that a text can mean, latest first. */
function candidateDays(text: string, today: Date, hasClock: boolean): Day[] {
  const back = (days: number): Day => {
    const date = new Date(today.getFullYear(), today.getMonth(), today.getDate() - days);
    return { year: date.getFullYear(), month: date.getMonth() + 1, day: date.getDate() };
  };
  if (text === "") return hasClock ? [back(0), back(1)] : [];
  if (text === "today" || text === "yesterday") return [back(text === "today" ? 0 : 1)];
  const weekday = indexAmong(WEEKDAYS, text.replace(/^last /, ""));
  if (weekday >= 0) {
    const days = (today.getDay() - weekday + 7) % 7;
    return [back(days || (text.startsWith("last ") ? 7 : 0))];
  }
  const numeric = parseNumericDate(text);
  return numeric ? [numeric] : parseNamedDate(text, today.getFullYear());
}

function parseNumericDate(text: string): Day | undefined {
  const yearFirst =
    /^(\d{4})[-/.](\d\d?)[-/.](\d\d?)$/.exec(text) ?? /^(\d{4})(\d\d)(\d\d)$/.exec(text);
  const [, year, month, day] = (yearFirst ?? /^(\d{4})[-/](\d\d?)$/.exec(text) ?? []).map(Number);
  if (year !== undefined && month !== undefined) return { year, month, day };

  const [, a, separator, b, last] = /^(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4})$/.exec(text) ?? [];
  if (last === undefined) return undefined;
  const [first, second] = [Number(a), Number(b)];
  if (second > 12) return { year: Number(last), month: first, day: second };
  // In a date with dots, the day comes first.
  if (first > 12 || first === second || separator === ".") {
    return { year: Number(last), month: second, day: first };
  }
  throw new DotError(
    "usage",
    `"${text}" can be read day first or month first`,
    `write ${last}-${b}-${a} or ${last}-${a}-${b}, as year-month-day`,
  );
}

/** Such as `1 dec`, `dec 1st, 2031`, `1-dec-2031`, `mon, 1 dec 2031` or `december 2031`. */
function parseNamedDate(text: string, thisYear: number): Day[] {
  const words = (
    text.replace(/(?<=\d)(?:st|nd|rd|th)\b/, "").match(/\d+|[^\d ,./-]+/g) ?? []
  ).filter((word, index) => word !== "of" && !(index === 0 && indexAmong(WEEKDAYS, word) >= 0));
  const month = Math.max(-1, ...words.map((word) => indexAmong(MONTHS, word))) + 1;
  const [day] = words.filter((word) => /^\d\d?$/.test(word)).map(Number);
  const [year] = words.filter((word) => /^\d{4}$/.test(word)).map(Number);
  const understood = 1 + Number(day !== undefined) + Number(year !== undefined);
  if (month === 0 || words.length !== understood) return [];
  // The 29th of February may be four years back.
  const years = year === undefined ? [0, 1, 2, 3, 4].map((back) => thisYear - back) : [year];
  return years.map((each) => ({ year: each, month, day }));
}

function indexAmong(names: readonly string[], word: string): number {
  return word.length < 3 ? -1 : names.findIndex((name) => name.startsWith(word));
}

function toPeriod({ year, month, day }: Day, clock: Clock | undefined): Period | undefined {
  const midnight = Date.UTC(year, month - 1, day ?? 1);
  // Date rolls the 30th of February over into March, and takes the year 31 for 1931.
  const named = new Date(midnight);
  if (named.getUTCMonth() !== month - 1 || named.getUTCFullYear() !== year) return undefined;
  if (day === undefined) {
    return clock
      ? undefined
      : { start: toLocalTime(midnight), end: toLocalTime(Date.UTC(year, month)) - 1 };
  }
  if (!clock) return { start: toLocalTime(midnight), end: toLocalTime(midnight + DAY) - 1 };
  const shown = midnight + clock.sinceMidnight;
  const start = clock.offset === undefined ? toLocalTime(shown) : shown - clock.offset;
  return { start, end: start + clock.precision - 1 };
}

/** The time at which local clocks show what a clock in UTC shows at `shown`. */
function toLocalTime(shown: number): number {
  return Date.parse(new Date(shown).toISOString().slice(0, -1));
}
