import { DotError } from "../../../model/errors.js";
import { deepCopy, type GoMap, type GoValue } from "../values.js";
import { FormatError } from "./format-error.js";

export type DataFormat = "json" | "jsonc" | "toml" | "yaml";

/** `isDataFile` is for a config or a data file, as opposed to a text in a template. */
export type Reader = (text: string, isDataFile?: boolean) => GoValue;

export const LOAD_READER: Readonly<Record<DataFormat, () => Promise<Reader>>> = {
  json: async () => (await import("./json-read.js")).readJson,
  jsonc: async () => (await import("./json-read.js")).readJsonc,
  toml: async () => (await import("./toml-read.js")).readToml,
  yaml: async () => (await import("./yaml-read.js")).readYaml,
};

export function formatOf(fileName: string): DataFormat | undefined {
  const extension = /\.(jsonc?|toml|ya?ml)$/.exec(fileName)?.[1];
  return extension === "yml" ? "yaml" : (extension as DataFormat | undefined);
}

/** Reads a config or a data file, whose top level is a map. `name` names it in errors. */
export async function parseData(format: DataFormat, text: string, name: string): Promise<GoMap> {
  const read = await LOAD_READER[format]();
  try {
    const data = read(text, true) ?? new Map();
    if (!(data instanceof Map)) throw new FormatError("the top level must have keys and values", 1);
    // A YAML alias shares its anchor's map, and a merge into one must not change the other.
    return format === "yaml" ? deepCopy(data) : data;
  } catch (cause) {
    if (!(cause instanceof FormatError)) throw cause;
    const message = `${name}, line ${cause.line}: ${cause.reason}`;
    throw new DotError("bad-config", message, `fix the ${format.toUpperCase()} there`, { cause });
  }
}
