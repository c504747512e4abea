import type { GoStruct } from "../values.js";

/** A date or a time from a TOML file. */
export interface TomlTime extends GoStruct {
  /** How `toToml` writes it. */
  readonly toml: string;
  /** How the file had it. */
  readonly literal: string;
}

const PARTS =
  /^(\d{4}-\d\d-\d\d)?[Tt ]?(?:(\d\d:\d\d)(:\d\d)?(\.\d{1,9})?\d*)?([Zz]|[+-]\d\d:\d\d)?$/;

export function tomlTime(literal: string): TomlTime {
  const [, date = "0000-01-01", minutes = "00:00", seconds = ":00", fraction = "", zone = "Z"] =
    PARTS.exec(literal) ?? [];
  const clock = minutes + seconds + fraction.replace(/\.?0*$/, "");
  const encoded = `${date}T${clock}${zone}`;
  return { type: "time.Time", fields: new Map(), encoded, toml: encoded, literal };
}

export function isTomlTime(struct: GoStruct): struct is TomlTime {
  return "toml" in struct;
}
