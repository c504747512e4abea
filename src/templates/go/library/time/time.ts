import {
  type GoFunction,
  type GoFunctions,
  type GoStruct,
  type GoValue,
  goFunction,
  isStruct,
} from "../../values.js";
import { clamp, durationOf, goDuration, MICROSECOND, MILLISECOND } from "./duration.js";
import { formatTime, RFC_3339 } from "./format.js";
import {
  floorTo,
  MONTHS,
  type Moment,
  momentAt,
  type Reading,
  read,
  SECOND,
  WEEKDAYS,
  ZERO_TIME,
} from "./moment.js";
import { LOCAL, UTC, type Zone } from "./zones.js";

const TYPE = "time.Time";

export interface GoTime extends GoStruct, Moment {
  /** In RFC 3339, which YAML and TOML write without quotes. */
  readonly encoded: string;
}

/** A `time.Time`, from nanoseconds since 1970. */
export function goTime(nanoseconds: bigint, zone: Zone = LOCAL): GoTime {
  const moment = { nanoseconds, zone };
  return {
    ...moment,
    type: TYPE,
    fields: new Map(),
    methods: methodsOf(moment),
    // The zone's abbreviation is slow to find, and few templates print it.
    get text() {
      return toText(moment);
    },
    get encoded() {
      return formatTime(moment, RFC_3339);
    },
  };
}

export function isTime(value: GoValue): value is GoTime {
  return isStruct(value) && value.type === TYPE;
}

export function momentOf(value: GoValue): Moment {
  if (isTime(value)) return value;
  throw new Error("expected a time");
}

function toText(moment: Moment): string {
  return formatTime(moment, "2006-01-02 15:04:05.999999999 -0700 MST");
}

function methodsOf(moment: Moment): GoFunctions {
  const { nanoseconds, zone } = moment;
  const unix = (unit: bigint): GoFunction =>
    goFunction([], () => BigInt.asIntN(64, floorTo(nanoseconds, unit) / unit));
  const field = (key: keyof Reading): GoFunction => goFunction([], () => BigInt(read(moment)[key]));
  const since = (answer: (duration: bigint) => GoValue): GoFunction =>
    goFunction(["any"], (other) => answer(nanoseconds - momentOf(other).nanoseconds));
  return {
    String: goFunction([], () => toText(moment)),
    Format: goFunction(["string"], (layout) => formatTime(moment, layout)),
    Unix: unix(SECOND),
    UnixMilli: unix(MILLISECOND),
    UnixMicro: unix(MICROSECOND),
    UnixNano: unix(1n),
    Year: field("year"),
    Month: goFunction([], () => named("time.Month", ["", ...MONTHS], read(moment).month)),
    Weekday: goFunction([], () => named("time.Weekday", WEEKDAYS, read(moment).weekday)),
    Day: field("day"),
    YearDay: field("yearDay"),
    Hour: field("hour"),
    Minute: field("minute"),
    Second: field("second"),
    Nanosecond: field("nanosecond"),
    UTC: goFunction([], () => goTime(nanoseconds, UTC)),
    Local: goFunction([], () => goTime(nanoseconds, LOCAL)),
    IsZero: goFunction([], () => nanoseconds === ZERO_TIME),
    Before: since((duration) => duration < 0n),
    After: since((duration) => duration > 0n),
    Equal: since((duration) => duration === 0n),
    Compare: since((duration) => BigInt(Math.sign(Number(duration)))),
    Sub: since((duration) => goDuration(clamp(duration))),
    Add: goFunction(["any"], (duration) => goTime(nanoseconds + durationOf(duration), zone)),
    Truncate: goFunction(["any"], (duration) => {
      const unit = durationOf(duration);
      return goTime(
        unit > 0n ? ZERO_TIME + floorTo(nanoseconds - ZERO_TIME, unit) : nanoseconds,
        zone,
      );
    }),
    AddDate: goFunction(["int", "int", "int"], (years, months, days) => {
      const clock = read(moment);
      clock.year += Number(years);
      clock.month += Number(months);
      clock.day += Number(days);
      return goTime(momentAt(clock, zone).nanoseconds, zone);
    }),
  };
}

/** An integer that prints as a name. */
function named(type: string, names: readonly string[], value: number): GoStruct {
  const text = names[value] ?? "";
  const methods = { String: goFunction([], () => text) };
  return { type, fields: new Map(), methods, text, encoded: BigInt(value) };
}
