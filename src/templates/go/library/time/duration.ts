import {
  type GoFunction,
  type GoStruct,
  type GoValue,
  goFunction,
  isStruct,
} from "../../values.js";
import { isInt64 } from "../conversions.js";
import { SECOND } from "./moment.js";

export const MINUTE = 60n * SECOND;
export const HOUR = 60n * MINUTE;
export const MILLISECOND = 1_000_000n;
export const MICROSECOND = 1000n;

const TYPE = "time.Duration";
const LONGEST = 2n ** 63n - 1n;
const UNITS: ReadonlyMap<string, bigint> = new Map([
  ["ns", 1n],
  ["us", MICROSECOND],
  ["\u00b5s", MICROSECOND],
  ["\u03bcs", MICROSECOND],
  ["ms", MILLISECOND],
  ["s", SECOND],
  ["m", MINUTE],
  ["h", HOUR],
]);

/** Go's `time.ParseDuration`, in nanoseconds. It gives nothing for a text that is no duration. */
export function parseDuration(text: string): bigint | undefined {
  const body = text.replace(/^[+-]/, "");
  if (body === "0") return 0n;
  const parts = [...body.matchAll(/(?=\.?\d)(\d*)(?:\.(\d*))?([^\d.]+)/gy)];
  if (body === "" || parts.map(([part]) => part).join("") !== body) return undefined;
  let total = 0n;
  for (const [, whole = "", fraction = "", name = ""] of parts) {
    const unit = UNITS.get(name);
    if (unit === undefined) return undefined;
    const digits = fraction.slice(0, 18);
    total +=
      BigInt(whole) * unit +
      BigInt(Math.trunc(Number(digits) * (Number(unit) / 10 ** digits.length)));
  }
  const duration = text.startsWith("-") ? -total : total;
  return isInt64(duration) ? duration : undefined;
}

export function formatDuration(duration: bigint): string {
  if (duration < 0n) return `-${formatDuration(-duration)}`;
  if (duration === 0n) return "0s";
  if (duration < MICROSECOND) return `${duration}ns`;
  if (duration < MILLISECOND) return `${inUnits(duration, MICROSECOND)}\u00b5s`;
  if (duration < SECOND) return `${inUnits(duration, MILLISECOND)}ms`;
  const hours = duration < HOUR ? "" : `${duration / HOUR}h`;
  const minutes = duration < MINUTE ? "" : `${(duration / MINUTE) % 60n}m`;
  return `${hours}${minutes}${inUnits(duration % MINUTE, SECOND)}s`;
}

/** The nearest duration that Go can hold, which is at most 292 years. */
export function clamp(duration: bigint): bigint {
  if (isInt64(duration)) return duration;
  return duration < 0n ? -LONGEST - 1n : LONGEST;
}

export function roundDuration(duration: bigint, unit: bigint): bigint {
  if (unit <= 0n) return duration;
  return clamp(((2n * duration + (duration < 0n ? -unit : unit)) / (2n * unit)) * unit);
}

export function goDuration(duration: bigint): GoStruct {
  const text = formatDuration(duration);
  const whole = (unit: bigint): GoFunction => goFunction([], () => duration / unit);
  const fractional = (unit: bigint): GoFunction =>
    goFunction([], () => Number(duration / unit) + Number(duration % unit) / Number(unit));
  const methods = {
    String: goFunction([], () => text),
    Hours: fractional(HOUR),
    Minutes: fractional(MINUTE),
    Seconds: fractional(SECOND),
    Milliseconds: whole(MILLISECOND),
    Microseconds: whole(MICROSECOND),
    Nanoseconds: whole(1n),
    Round: goFunction(["any"], (unit) => goDuration(roundDuration(duration, durationOf(unit)))),
  };
  return { type: TYPE, fields: new Map(), methods, text, encoded: duration };
}

export function durationOf(value: GoValue): bigint {
  const duration = isStruct(value) && value.type === TYPE ? value.encoded : value;
  if (typeof duration === "bigint") return duration;
  throw new Error("expected a duration");
}

function inUnits(duration: bigint, unit: bigint): string {
  const fraction = String(unit + (duration % unit)).slice(1);
  return `${duration / unit}${`.${fraction}`.replace(/\.?0*$/, "")}`;
}
