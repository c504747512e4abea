import { type GoFunctions, type GoValue, goFunction } from "../../values.js";
import { unsupported } from "../checks.js";
import { parseDecimal } from "../conversions.js";
import {
  clamp,
  formatDuration,
  HOUR,
  MILLISECOND,
  MINUTE,
  parseDuration,
  roundDuration,
} from "./duration.js";
import { formatTime } from "./format.js";
import { SECOND, unixSeconds, ZERO_TIME } from "./moment.js";
import { parseTime } from "./parse.js";
import { goTime, isTime, momentOf } from "./time.js";
import { namedZone, UTC } from "./zones.js";

const HTML_DATE = "2006-01-02";
const DAY = 24n * HOUR;
const ROUND_UNITS = { y: 365n * DAY, mo: 30n * DAY, d: DAY, h: HOUR, m: MINUTE, s: SECOND };

const dateInZone = goFunction(["string", "any", "string"], formatIn);
const dateModify = goFunction(["string", "any"], (text, time) =>
  add(time, parseDuration(text) ?? 0n),
);
const mustDateModify = goFunction(["string", "any"], (text, time) => {
  const duration = parseDuration(text);
  if (duration === undefined) throw new Error("expected a duration, such as -1h30m");
  return add(time, duration);
});

export const TIME_FUNCTIONS: GoFunctions = {
  now: goFunction([], () => goTime(now())),
  date: goFunction(["string", "any"], (layout, time) => formatIn(layout, time, "Local")),
  dateInZone,
  date_in_zone: dateInZone,
  htmlDate: goFunction(["any"], (time) => formatIn(HTML_DATE, time, "Local")),
  htmlDateInZone: goFunction(["any", "string"], (time, zone) => formatIn(HTML_DATE, time, zone)),
  dateModify,
  date_modify: dateModify,
  mustDateModify,
  must_date_modify: mustDateModify,
  toDate: goFunction(["string", "string"], (layout, text) => {
    const { nanoseconds, zone } = parseTime(layout, text) ?? { nanoseconds: ZERO_TIME, zone: UTC };
    return goTime(nanoseconds, zone);
  }),
  mustToDate: goFunction(["string", "string"], (layout, text) => {
    const moment = parseTime(layout, text);
    if (!moment) throw new Error("the text does not fit the layout");
    return goTime(moment.nanoseconds, moment.zone);
  }),
  unixEpoch: goFunction(["any"], (time) => String(unixSeconds(momentOf(time)))),
  ago: goFunction(["any"], (time) => formatDuration(roundDuration(since(time), SECOND))),
  duration: goFunction(["any"], (value) =>
    formatDuration(BigInt.asIntN(64, parseDecimal(durationText(value)) * SECOND)),
  ),
  durationRound: goFunction(["any"], (value) => {
    const duration = isTime(value) ? since(value) : (parseDuration(durationText(value)) ?? 0n);
    const size = duration < 0n ? -duration : duration;
    const [name, unit] = Object.entries(ROUND_UNITS).find(([, unit]) => size > unit) ?? [];
    return unit ? `${size / unit}${name}` : "0s";
  }),
};

function now(): bigint {
  return BigInt(Date.now()) * MILLISECOND;
}

/** An integer is Unix seconds. Sprig takes anything else that is no time for the present. */
function nanosecondsOf(time: GoValue): bigint {
  if (typeof time === "bigint") return time * SECOND;
  return isTime(time) ? time.nanoseconds : now();
}

function since(time: GoValue): bigint {
  return clamp(now() - nanosecondsOf(time));
}

function formatIn(layout: string, time: GoValue, zone: string): string {
  return formatTime({ nanoseconds: nanosecondsOf(time), zone: namedZone(zone) }, layout);
}

function add(time: GoValue, duration: bigint): GoValue {
  const { nanoseconds, zone } = momentOf(time);
  return goTime(nanoseconds + duration, zone);
}

/** Sprig reads a string or an int64, and takes an int and all else for zero. */
function durationText(value: GoValue): string {
  if (typeof value !== "bigint" || value === 0n) return typeof value === "string" ? value : "";
  throw unsupported(
    "a duration from an integer, where int and int64 differ",
    "give it as a string",
  );
}
