import { unsupported } from "../checks.js";
import { splitLayout } from "./format.js";
import {
  type Clock,
  MONTHS,
  type Moment,
  momentAt,
  read,
  unixSeconds,
  WEEKDAYS,
} from "./moment.js";
import { fixedZone, LOCAL, parseOffset, UTC } from "./zones.js";

interface Parsed extends Partial<Clock> {
  yearDay?: number;
  isAfternoon?: boolean;
  offset?: number;
  abbreviation?: string;
}

/** The text that a field takes, and what it says. Nothing means that the value is out of range. */
type Field = readonly [pattern: string, meaning: (text: string) => Parsed | undefined];

const LOOSE = String.raw`\d\d?`;
const PADDED = String.raw`\d\d`;
const FRACTION = String.raw`[.,]\d+`;
const MIDNIGHT: Clock = { year: 0, month: 1, day: 1, hour: 0, minute: 0, second: 0, nanosecond: 0 };

const FIELDS: Readonly<Record<string, Field>> = {
  "2006": number(String.raw`\d{4}`, "year"),
  "06": [PADDED, (text) => ({ year: Number(text) + (Number(text) < 69 ? 2000 : 1900) })],
  January: name(MONTHS, (index) => ({ month: index + 1 })),
  Jan: name(MONTHS.map(short), (index) => ({ month: index + 1 })),
  "1": number(LOOSE, "month", 1, 12),
  "01": number(PADDED, "month", 1, 12),
  Monday: name(WEEKDAYS, () => ({})),
  Mon: name(WEEKDAYS.map(short), () => ({})),
  "2": number(LOOSE, "day"),
  _2: number(` ?${LOOSE}`, "day"),
  "02": number(PADDED, "day"),
  __2: number(String.raw` {0,2}\d{1,3}`, "yearDay"),
  "002": number(String.raw`\d{3}`, "yearDay"),
  "15": number(LOOSE, "hour", 0, 23),
  "3": number(LOOSE, "hour", 0, 12),
  "03": number(PADDED, "hour", 0, 12),
  "4": number(LOOSE, "minute", 0, 59),
  "04": number(PADDED, "minute", 0, 59),
  "5": number(LOOSE, "second", 0, 59),
  "05": number(PADDED, "second", 0, 59),
  PM: ["[AP]M", (text) => ({ isAfternoon: text === "PM" })],
  pm: ["[ap]m", (text) => ({ isAfternoon: text === "pm" })],
  MST: ["UTC|[A-Z+-][A-Za-z\\d+-]*", parseAbbreviation],
};

/** Go's `time.ParseInLocation` in the local zone. It gives nothing if the text does not fit. */
export function parseTime(layout: string, text: string): Moment | undefined {
  const parsed: Parsed = {};
  let rest = text;
  for (const [pattern, meaning] of fieldsOf(layout)) {
    const taken = new RegExp(`^(?:${pattern})`).exec(rest)?.[0];
    const values = taken === undefined ? undefined : meaning(taken);
    if (!values) return undefined;
    Object.assign(parsed, values);
    rest = rest.slice(taken?.length);
  }
  const clock = rest === "" ? toClock(parsed) : undefined;
  return clock && inZone(clock, parsed);
}

function fieldsOf(layout: string): Field[] {
  const parts = splitLayout(layout);
  return parts.flatMap((part, index): Field[] => {
    if (index % 2 === 0) {
      const pattern = part.replace(/[!-/:-@[-^{-~]/g, "\\$&").replace(/ +/g, "(?: +|$)");
      return [[pattern, () => ({})]];
    }
    const field = FIELDS[part] ?? (/^[.,]/.test(part) ? fraction(part) : offset(part));
    // Seconds may have a fraction that the layout does not mention.
    const mayHaveFraction = /^0?5$/.test(part) && !/^[.,]/.test(parts[index + 2] ?? "");
    return mayHaveFraction ? [field, fraction(".9")] : [field];
  });
}

/** A day that its month or year lacks shows here, because it carries over. */
function toClock(parsed: Parsed): Clock | undefined {
  const clock = { ...MIDNIGHT, ...parsed };
  if (parsed.isAfternoon === true && clock.hour < 12) clock.hour += 12;
  if (parsed.isAfternoon === false && clock.hour === 12) clock.hour = 0;
  const date = read(
    momentAt(
      parsed.yearDay === undefined ? clock : { ...clock, month: 1, day: parsed.yearDay },
      UTC,
    ),
  );
  const exists = (["year", "month", "day"] as const).every(
    (key) => date[key] === (parsed[key] ?? date[key]),
  );
  return exists && date.year === clock.year ? date : undefined;
}

function inZone(clock: Clock, { offset, abbreviation }: Parsed): Moment {
  if (abbreviation === "UTC") return momentAt(clock, UTC);
  if (offset !== undefined) {
    const moment = momentAt(clock, fixedZone(offset, abbreviation));
    const isLocal = !abbreviation && LOCAL.offsetAt(unixSeconds(moment)) === offset;
    return isLocal ? { ...moment, zone: LOCAL } : moment;
  }
  if (abbreviation === "GMT") return momentAt(clock, fixedZone(0, abbreviation));
  const local = momentAt(clock, LOCAL);
  if (!abbreviation || abbreviation === LOCAL.abbreviationAt(unixSeconds(local))) return local;
  throw unsupported("a time with only the abbreviation of another zone", "give its offset");
}

function parseAbbreviation(abbreviation: string): Parsed {
  if (/^(?:[A-Z]{3}|(?!GMT)[A-Z]{3,4}T)$/.test(abbreviation)) return { abbreviation };
  throw unsupported("this abbreviation of a time zone", "give only the offset");
}

function number(
  pattern: string,
  key: keyof Clock | "yearDay",
  min = 0,
  max = Number.POSITIVE_INFINITY,
): Field {
  return [
    pattern,
    (text) => (Number(text) >= min && Number(text) <= max ? { [key]: Number(text) } : undefined),
  ];
}

function name(names: readonly string[], meaning: (index: number) => Parsed): Field {
  const small = names.map((word) => word.toLowerCase());
  const pattern = small.join("|").replace(/\w/g, (letter) => `[${letter}${letter.toUpperCase()}]`);
  return [pattern, (text) => meaning(small.indexOf(text.toLowerCase()))];
}

function short(word: string): string {
  return word.slice(0, 3);
}

function fraction(field: string): Field {
  const pattern = field.endsWith("9") ? `${FRACTION}|` : String.raw`[.,]\d{${field.length - 1}}`;
  return [
    pattern,
    (text) => (text ? { nanosecond: Number(text.slice(1, 10).padEnd(9, "0")) } : {}),
  ];
}

function offset(field: string): Field {
  const digits = field
    .slice(1)
    .replace(/00/g, "(?:[0-5]\\d|60)")
    .replace("07", "(?:[01]\\d|2[0-4])");
  return [
    `${field.startsWith("Z") ? "Z|" : ""}[+-]${digits}`,
    (text) => (text === "Z" ? { abbreviation: "UTC" } : { offset: parseOffset(text) }),
  ];
}
