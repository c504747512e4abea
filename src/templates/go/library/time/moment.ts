import { unsupported } from "../checks.js";
import type { Zone } from "./zones.js";

export interface Moment {
  /** Since 1970 began in UTC. */
  readonly nanoseconds: bigint;
  readonly zone: Zone;
}

/** What a clock and a calendar show. January is month 1. */
export interface Clock {
  year: number;
  month: number;
  day: number;
  hour: number;
  minute: number;
  second: number;
  nanosecond: number;
}

export interface Reading extends Clock {
  /** Sunday is 0. */
  readonly weekday: number;
  readonly yearDay: number;
  readonly offset: number;
}

export const SECOND = 1_000_000_000n;
/** Go's zero time, the start of the year 1. */
export const ZERO_TIME = -62_135_596_800n * SECOND;

export const MONTHS =
  "January February March April May June July August September October November December".split(
    " ",
  );
export const WEEKDAYS = "Sunday Monday Tuesday Wednesday Thursday Friday Saturday".split(" ");

const DAY_SECONDS = 86_400;
const MAX_SECONDS = 8e12;

export function floorTo(value: bigint, unit: bigint): bigint {
  return value - (((value % unit) + unit) % unit);
}

export function unixSeconds({ nanoseconds }: Moment): number {
  return checked(Number(floorTo(nanoseconds, SECOND) / SECOND));
}

export function read(moment: Moment): Reading {
  const seconds = unixSeconds(moment);
  const offset = moment.zone.offsetAt(seconds);
  const date = new Date((seconds + offset) * 1000);
  const year = date.getUTCFullYear();
  return {
    year,
    month: date.getUTCMonth() + 1,
    day: date.getUTCDate(),
    hour: date.getUTCHours(),
    minute: date.getUTCMinutes(),
    second: date.getUTCSeconds(),
    nanosecond: Number(moment.nanoseconds - BigInt(seconds) * SECOND),
    weekday: date.getUTCDay(),
    yearDay: Math.floor((seconds + offset - midnight(year, 1, 1)) / DAY_SECONDS) + 1,
    offset,
  };
}

/** Go's `time.Date`. A day or a month that is too large carries over. */
export function momentAt(clock: Clock, zone: Zone): Moment {
  const { year, month, day, hour, minute, second, nanosecond } = clock;
  const shown = checked(midnight(year, month, day) + hour * 3600 + minute * 60 + second);
  const seconds = shown - zone.offsetAt(shown - zone.offsetAt(shown));
  return { nanoseconds: BigInt(seconds) * SECOND + BigInt(nanosecond), zone };
}

/** `Date.UTC` would take the years up to 99 for those of the 1900s. */
function midnight(year: number, month: number, day: number): number {
  return new Date(0).setUTCFullYear(year, month - 1, day) / 1000;
}

function checked(seconds: number): number {
  if (Math.abs(seconds) < MAX_SECONDS) return seconds;
  throw unsupported("times over 250,000 years away", "give the time in seconds");
}
