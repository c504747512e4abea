import { DotError } from "../../../model/errors.js";
import type { GoValue } from "../../../templates/go/values.js";

/** The keys of one external. A name is typed with dots. As in chezmoi, an unknown key is ignored. */
export class Fields {
  /** `where` names the external in messages. */
  constructor(
    private readonly table: GoValue,
    readonly where: string,
    private readonly isYaml: boolean,
  ) {}

  text(name: string): string {
    return this.#asText(name, this.#value(name) ?? "");
  }

  texts(name: string): string[] {
    const value = this.#value(name) ?? [];
    if (Array.isArray(value)) return value.map((item) => this.#asText(name, item));
    throw this.wrong(name, "must be a list");
  }

  /** Undefined if it is not set. */
  oneOf<T extends string>(name: string, choices: readonly T[]): T | undefined {
    const text = this.text(name);
    const found = choices.find((choice) => choice === text);
    if (found || text === "") return found;
    throw this.wrong(name, `is "${text}", and dot knows only ${choices.join(", ")}`);
  }

  flag(name: string): boolean {
    const value = this.#value(name) ?? false;
    if (typeof value === "boolean") return value;
    throw this.wrong(name, "must be true or false");
  }

  number(name: string): number {
    const value = this.#value(name) ?? 0;
    const isNumber = typeof value === "bigint" || typeof value === "number";
    if (isNumber && Number.isInteger(Number(value))) return Number(value);
    throw this.wrong(name, "must be a whole number");
  }

  wrong(name: string, fault: string, hint = "correct it"): DotError {
    return new DotError("bad-config", `${this.where}: \`${name}\` ${fault}`, hint);
  }

  /** chezmoi reads the keys of TOML and JSON in any case, and those of YAML only as spelled. */
  #value(name: string): GoValue {
    let value = this.table;
    for (const key of name.split(".")) {
      if (value === undefined || value === null) return undefined;
      if (!(value instanceof Map)) throw this.wrong(name, "must be in a table");
      const isKey = ([it]: [string, GoValue]): boolean => it.toLowerCase() === key.toLowerCase();
      value = value.get(key) ?? (this.isYaml ? undefined : [...value].find(isKey)?.[1]);
    }
    return value;
  }

  /** In YAML a whole number passes for text, as in `args: [--depth, 1]`. */
  #asText(name: string, value: GoValue): string {
    if (typeof value === "string") return value;
    if (this.isYaml && typeof value === "bigint") return String(value);
    throw this.wrong(name, "must be text");
  }
}
