import { isDeepStrictEqual } from "node:util";
import { parse, stringify, TomlError } from "smol-toml";
import * as v from "valibot";
import { isMapping, type Mapping } from "../../formats/yaml.js";
import { DotError } from "../../model/errors.js";
import { once } from "../../model/once.js";
import type { Path } from "../../model/paths.js";
import { Float, type Value } from "../../templates/options.js";
import { encodeText, type Text } from "../../text/encoding.js";
import type { ConfigFile } from "./config-file.js";

export function openToml(path: Path, { text, format }: Text): ConfigFile {
  const data = parseOrExplain(path, text);
  const exact = once((): unknown => parse(text, { integersAsBigInt: true }));
  const errorAt = (keys: readonly unknown[], message: string, hint: string): DotError =>
    new DotError("config", `${path}, at ${keys.join(".")}: ${message}`, hint);
  return {
    path,
    text,
    data,
    errorAt,
    check(schema) {
      const result = v.safeParse(schema, data, { abortEarly: true });
      if (result.success) return result.output;
      const [{ path: steps = [], expected }] = result.issues;
      throw errorAt(
        steps.map(({ key }) => key),
        "wrong value",
        `it must be ${expected}`,
      );
    },
    valueAt: (keys) =>
      typedValue(keys.reduce((parent, key) => (isMapping(parent) ? parent[key] : null), exact())),
    rewrite(wanted) {
      const sections = text
        .replace(/(?<=[^\n])$/, "\n")
        .split(/^(?=[ \t]*\[[^\n,=]*\][ \t]*(?:#.*)?$)/m);
      const edited = isMapping(wanted) ? editTable(sections, [], data, wanted).join("") : text;
      if (isDeepStrictEqual(attempt(edited), attempt(stringify(wanted))))
        return encodeText(edited, format);
      throw new DotError(
        "config",
        `${path} cannot be edited without losing its layout`,
        "make this change with `dot edit`, or give each dotfile and profile its own [table]",
      );
    },
  };
}

function parseOrExplain(path: Path, text: string): Mapping {
  try {
    return parse(text);
  } catch (error) {
    if (!(error instanceof TomlError)) throw error;
    const [cause] = error.message.replace("Invalid TOML document: ", "").split("\n");
    throw new DotError("config", `${path}, line ${error.line}: ${cause}`, "fix the TOML there", {
      cause: error,
    });
  }
}

function attempt(text: string): Mapping | undefined {
  try {
    return parse(text);
  } catch {
    return undefined;
  }
}

function typedValue(value: unknown): Value {
  if (typeof value === "number") return new Float(value);
  if (typeof value === "bigint") return Number(value);
  if (typeof value === "string" || typeof value === "boolean") return value;
  if (value instanceof Date) return value.toISOString();
  if (Array.isArray(value)) return value.map(typedValue);
  if (!isMapping(value)) return null;
  return new Map(Object.entries(value).map(([key, item]) => [key, typedValue(item)]));
}

/** Edits the `[table]` sections that differ, key by key, and leaves the others as typed. */
function editTable(sections: string[], keys: string[], before: Mapping, after: Mapping): string[] {
  const indexOf = (table: string[]): number => {
    const header = attempt(stringify(nest(table, {})));
    return sections.findIndex((section) =>
      isDeepStrictEqual(attempt(section.split("\n", 1).join()), header),
    );
  };
  for (const key of Object.keys({ ...before, ...after })) {
    const [old, wanted, table] = [before[key], after[key], [...keys, key]];
    if (isDeepStrictEqual(old, wanted)) continue;
    if (isMapping(old) && isMapping(wanted)) {
      editTable(sections, table, old, wanted);
    } else if (isMapping(wanted)) {
      sections.push(`\n${stringify(nest(table, wanted)).trim()}\n`);
    } else {
      const at = indexOf(isMapping(old) ? table : keys);
      const section = sections[at];
      if (section === undefined) continue;
      sections[at] = isMapping(old)
        ? (section.match(/^[ \t]*#.*\n/gm) ?? []).join("")
        : setKey(section, key, wanted);
    }
  }
  return sections;
}

function nest(keys: readonly string[], value: Mapping): Mapping {
  return keys.reduceRight((inner, key) => ({ [key]: inner }), value);
}

/** Replaces, adds or removes one `key = value`, and keeps the comments among its lines. */
function setKey(section: string, key: string, value: unknown): string {
  const lines = section.split(/(?<=\n)/);
  const assignment = value === undefined ? "" : `${stringify({ [key]: value }).trim()}\n`;
  const start = lines.findIndex((line) => /^\s*["']?([\w-]+)["']?\s*=/.exec(line)?.[1] === key);
  if (start < 0) return lines.toSpliced(1, 0, assignment).join("");
  const end = lines.findIndex(
    (_, at) => at >= start && attempt(lines.slice(start, at + 1).join("")),
  );
  const replaced = lines.slice(start, end + 1);
  const comments = replaced.flatMap(
    (line) => /^(?:"[^"]*"|'[^']*'|[^"'#])*(#.*\n)/.exec(line)?.[1] ?? [],
  );
  return lines.toSpliced(start, replaced.length, ...comments, assignment).join("");
}
