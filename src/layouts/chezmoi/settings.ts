import { DotError } from "../../model/errors.js";
import type { GoMap, GoValue } from "../../templates/go/values.js";

/** The user's chezmoi config. A name is typed with dots, and matches in any case, as in chezmoi. */
export class Settings {
  /** `file` names the config in messages. */
  constructor(
    readonly all: GoMap,
    readonly file: string,
  ) {}

  value(name: string): GoValue {
    let value: GoValue = this.all;
    for (const key of name.split(".")) {
      if (!(value instanceof Map)) return undefined;
      const lower = key.toLowerCase();
      value = value.get(key) ?? [...value].find(([it]) => it.toLowerCase() === lower)?.[1];
    }
    return value ?? undefined;
  }

  /** An empty text counts as not set. */
  text(name: string): string | undefined {
    const value = this.value(name);
    if (value === undefined || typeof value === "string") return value || undefined;
    throw this.wrongType(name, "text");
  }

  /** One text counts as a list of the parts between its commas. */
  texts(name: string): string[] {
    const value = this.value(name) ?? [];
    if (typeof value === "string") return value === "" ? [] : value.split(",");
    if (Array.isArray(value) && value.every((it) => typeof it === "string")) return value;
    throw this.wrongType(name, "a list of texts");
  }

  flag(name: string): boolean | undefined {
    const value = this.value(name);
    if (value === undefined || typeof value === "boolean") return value;
    throw this.wrongType(name, "true or false");
  }

  map(name: string): GoMap {
    const value = this.value(name) ?? new Map();
    if (value instanceof Map) return value;
    throw this.wrongType(name, "a table");
  }

  wrongType(name: string, expected: string): DotError {
    return new DotError("bad-config", `${this.file}: ${name} must be ${expected}`, "correct it");
  }
}

/** The words that chezmoi takes for true and false. Undefined for any other text. */
export function parseBoolean(text: string): boolean | undefined {
  if (/^(?:1|t|true|y|yes|on)$/i.test(text)) return true;
  return /^(?:0|f|false|n|no|off)$/i.test(text) ? false : undefined;
}
