import { MONTHS, type Moment, type Reading, read, unixSeconds, WEEKDAYS } from "./moment.js";

export const RFC_3339 = "2006-01-02T15:04:05.999999999Z07:00";

const FIELD =
  /(January|Monday|(?:Jan|Mon)(?![a-z])|MST|0[1-6]|002|15|2006|__2|_2(?!006)|[1-5]|PM|pm|[-Z]07(?:0000|:00:00|00|:00)?|[.,](?:0+|9+)(?!\d))/;

const FIELDS: Readonly<Record<string, (reading: Reading) => string | number | undefined>> = {
  "2006": ({ year }) => (year < 0 ? "-" : "") + zeros(Math.abs(year), 4),
  "06": ({ year }) => zeros(Math.max(year, 0) % 100, 2),
  January: ({ month }) => MONTHS[month - 1],
  Jan: ({ month }) => MONTHS[month - 1]?.slice(0, 3),
  "1": ({ month }) => month,
  "01": ({ month }) => zeros(month, 2),
  Monday: ({ weekday }) => WEEKDAYS[weekday],
  Mon: ({ weekday }) => WEEKDAYS[weekday]?.slice(0, 3),
  "2": ({ day }) => day,
  _2: ({ day }) => String(day).padStart(2),
  "02": ({ day }) => zeros(day, 2),
  __2: ({ yearDay }) => String(yearDay).padStart(3),
  "002": ({ yearDay }) => zeros(yearDay, 3),
  "15": ({ hour }) => zeros(hour, 2),
  "3": ({ hour }) => hour % 12 || 12,
  "03": ({ hour }) => zeros(hour % 12 || 12, 2),
  "4": ({ minute }) => minute,
  "04": ({ minute }) => zeros(minute, 2),
  "5": ({ second }) => second,
  "05": ({ second }) => zeros(second, 2),
  PM: ({ hour }) => (hour < 12 ? "AM" : "PM"),
  pm: ({ hour }) => (hour < 12 ? "am" : "pm"),
};

/** Splits one of Go's layouts, such as "2006-01-02". Plain text and fields take turns. */
export function splitLayout(layout: string): string[] {
  return layout.split(FIELD);
}

export function formatTime(moment: Moment, layout: string): string {
  const reading = read(moment);
  function formatField(field: string): string | number | undefined {
    if (field === "MST") {
      return (
        moment.zone.abbreviationAt(unixSeconds(moment)) || formatOffset(reading.offset, "-0700")
      );
    }
    if (/^[-Z]/.test(field)) return formatOffset(reading.offset, field);
    return /^[.,]/.test(field)
      ? formatFraction(reading.nanosecond, field)
      : FIELDS[field]?.(reading);
  }
  return splitLayout(layout)
    .map((part, index) => (index % 2 === 0 ? part : formatField(part)))
    .join("");
}

function formatOffset(offset: number, field: string): string {
  if (offset === 0 && field.startsWith("Z")) return "Z";
  const size = Math.abs(offset);
  const numbers = [size / 3600, (size / 60) % 60, size % 60].map((part) =>
    zeros(Math.floor(part), 2),
  );
  const count = field.match(/\d\d/g)?.length;
  return (offset < 0 ? "-" : "+") + numbers.slice(0, count).join(field.includes(":") ? ":" : "");
}

function formatFraction(nanosecond: number, field: string): string {
  const fraction = field.charAt(0) + zeros(nanosecond, 9).slice(0, field.length - 1);
  return field.endsWith("9") ? fraction.replace(/[.,]?0*$/, "") : fraction;
}

function zeros(value: number, width: number): string {
  return String(value).padStart(width, "0");
}
