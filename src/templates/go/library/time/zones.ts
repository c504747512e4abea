import { unsupported } from "../checks.js";

export interface Zone {
  readonly name: string;
  /** Seconds east of UTC, at a moment in Unix seconds. */
  offsetAt(seconds: number): number;
  /** Such as "CEST", or "" if the zone has only an offset. */
  abbreviationAt(seconds: number): string;
}

/** The abbreviations on which the runtime's zone data agrees with Go's, by the locale that has them. */
const ABBREVIATIONS: Readonly<Record<string, RegExp>> = {
  "en-US": /^(?:UTC|(?:[ECMP]|AK)[SD]T)$/,
  "en-GB": /^(?:[WCE]ES?T|BST|GMT)$/,
  "en-AU": /^(?:A[ECW]|NZ)[SD]T$/,
  "en-IN": /^IST$/,
  "ja-JP": /^JST$/,
};

/** Go names these zones by their offsets, where the runtime has one of those abbreviations. */
const NUMBERED_ZONES = /^Antarctica\/|Colombo$/;

export const UTC: Zone = fixedZone(0, "UTC");

export const LOCAL: Zone = {
  name: "Local",
  offsetAt(seconds) {
    // `getTimezoneOffset` drops the seconds that old offsets have.
    const date = new Date(seconds * 1000);
    const minutes = Math.trunc(-date.getTimezoneOffset());
    const rest = (date.getSeconds() - date.getUTCSeconds() + 60) % 60;
    return minutes * 60 + (minutes < 0 && rest > 0 ? rest - 60 : rest);
  },
  abbreviationAt: (seconds) =>
    abbreviation(new Intl.DateTimeFormat().resolvedOptions().timeZone, seconds),
};

export function fixedZone(offset: number, name = ""): Zone {
  return { name, offsetAt: () => offset, abbreviationAt: () => name };
}

export function namedZone(name: string): Zone {
  if (name === "" || name === "UTC") return UTC;
  if (name === "Local") return LOCAL;
  if (name === "GMT") return fixedZone(0, name);
  // Sprig takes UTC for a name that the host's files lack, and only some hosts ignore case.
  if (!/^[A-Z][A-Za-z]+(?:\/[A-Z][\w+-]*)+$/.test(name) || !isKnown(name)) {
    throw unsupported("this time zone", "use a name such as Europe/Paris, UTC or Local");
  }
  return {
    name,
    offsetAt(seconds) {
      const text = zoneName("en-US", name, "longOffset", seconds);
      return parseOffset(text.replace("GMT", ""));
    },
    abbreviationAt: (seconds) => abbreviation(name, seconds),
  };
}

/** The seconds of an offset such as "-07:00". */
export function parseOffset(text: string): number {
  const [hours = 0, minutes = 0, seconds = 0] = text.match(/\d\d/g)?.map(Number) ?? [];
  const size = hours * 3600 + minutes * 60 + seconds;
  return text.startsWith("-") ? -size : size;
}

function isKnown(timeZone: string): boolean {
  try {
    const known = new Intl.DateTimeFormat("en-US", { timeZone }).resolvedOptions().timeZone;
    return known === timeZone || known.toLowerCase() !== timeZone.toLowerCase();
  } catch {
    return false;
  }
}

function abbreviation(timeZone: string, seconds: number): string {
  for (const [locale, trusted] of Object.entries(ABBREVIATIONS)) {
    const name = zoneName(locale, timeZone, "short", seconds);
    if (trusted.test(name) && !NUMBERED_ZONES.test(timeZone)) return name;
  }
  throw unsupported("the abbreviation of this time zone", "use -0700 in the layout");
}

function zoneName(
  locale: string,
  timeZone: string,
  timeZoneName: "short" | "longOffset",
  seconds: number,
): string {
  const parts = new Intl.DateTimeFormat(locale, { timeZone, timeZoneName }).formatToParts(
    seconds * 1000,
  );
  return parts.find(({ type }) => type === "timeZoneName")?.value ?? "";
}
