import { formatTime, RFC_3339 } from "../library/time/format.js";
import { momentAt } from "../library/time/moment.js";
import { type GoTime, goTime } from "../library/time/time.js";
import { fixedZone, LOCAL, parseOffset, UTC, type Zone } from "../library/time/zones.js";
import type { GoStruct } from "../values.js";

/** A date or a time from a TOML file. */
export interface TomlTime extends GoTime {
  /** How the file had it. */
  readonly literal: string;
}

const PARTS =
  /^(?:(\d{4})-(\d\d)-(\d\d))?[Tt ]?(?:(\d\d):(\d\d)(?::(\d\d))?(?:\.(\d{1,9})\d*)?)?(.*)/;

/** A value without an offset gets one of these zones, by whose name chezmoi later writes it. */
const LOCAL_LAYOUTS: Readonly<Record<string, string>> = {
  "date-local": "2006-01-02",
  "time-local": "15:04:05.999999999",
  "datetime-local": "2006-01-02T15:04:05.999999999",
};

export function tomlTime(literal: string): TomlTime {
  const [, year, month, day, hour, minute, second, fraction = "", offset = ""] =
    PARTS.exec(literal) ?? [];
  const clock = {
    year: Number(year ?? 0),
    month: Number(month ?? 1),
    day: Number(day ?? 1),
    hour: Number(hour ?? 0),
    minute: Number(minute ?? 0),
    second: Number(second ?? 0),
    nanosecond: Number(fraction.padEnd(9, "0")),
  };
  const zone = offset
    ? fixedZone(parseOffset(offset))
    : zoneOfToday(`${year ? "date" : ""}${hour ? "time" : ""}-local`);
  const { nanoseconds } = momentAt(clock, zone);
  const isLocal = offset && LOCAL.offsetAt(Number(nanoseconds / 10n ** 9n)) === zone.offsetAt(0);
  return Object.assign(goTime(nanoseconds, /z/i.test(offset) ? UTC : isLocal ? LOCAL : zone), {
    literal,
  });
}

function zoneOfToday(name: string): Zone {
  return fixedZone(LOCAL.offsetAt(Math.floor(Date.now() / 1000)), name);
}

export function isTomlTime(struct: GoStruct): struct is TomlTime {
  return "literal" in struct;
}

/** chezmoi moves a value without an offset to UTC as it writes it. */
export function writeTomlTime({ nanoseconds, zone }: TomlTime): string {
  const layout = LOCAL_LAYOUTS[zone.name];
  return formatTime({ nanoseconds, zone: layout ? UTC : zone }, layout ?? RFC_3339);
}
