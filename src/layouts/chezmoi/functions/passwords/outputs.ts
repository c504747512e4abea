import { readJsonWithFloats } from "../../../../templates/go/formats/json-read.js";
import { fromBytes } from "../../../../templates/go/strings.js";
import { StringMap } from "../../../../templates/go/typed-values.js";
import type { GoMap, GoValue } from "../../../../templates/go/values.js";
import { trimSpace } from "../../../../text/blank.js";
import { splitLines } from "../../../../text/lines.js";

// What password managers print, as the values that chezmoi makes of it.

export function firstLine(output: string): string {
  return output.split("\n", 1)[0] ?? "";
}

export function json(output: string): GoValue {
  try {
    return readJsonWithFloats(output);
  } catch {
    // The reader's own message may quote a secret.
    throw new Error("the password manager did not print JSON");
  }
}

export function member(output: string, name: string): GoValue {
  const value = at(json(output), name);
  if (value === undefined) throw new Error(`the password manager gave no "${name}"`);
  return value;
}

export function mapsIn(list: GoValue): GoMap[] {
  return Array.isArray(list) ? list.filter((item) => item instanceof Map) : [];
}

/** The custom fields of a Bitwarden item. */
export function namedFields(output: string): GoMap {
  return fieldsBy(output, (field) => field.get("name"));
}

export function fieldsOutsideSections(output: string): GoMap {
  return fieldsBy(
    output,
    (field) => !field.has("section") && (field.get("id") || field.get("label") || null),
  );
}

export function fieldsInSections(output: string): GoMap {
  return fieldsBy(output, (field) => field.has("section") && field.get("label"));
}

export function keeperFields(output: string): GoMap {
  const fields = mapsIn(at(at(json(output), "data"), "fields"));
  return new Map(fields.map((it) => [String(it.get("type") ?? ""), it.get("value") ?? null]));
}

export function passFields(output: string): GoMap {
  const pairs = output.split("\n").filter((line) => line.includes(":"));
  return new StringMap(
    pairs.map((line) => {
      const colon = line.indexOf(":");
      return [trimSpace(line.slice(0, colon)), trimSpace(line.slice(colon + 1))];
    }),
  );
}

/** A line without a field's name continues the field above it. */
export function keepassxcEntry(output: string): GoMap {
  const fields = new StringMap();
  let current: string | undefined;
  for (const line of splitLines(output)) {
    const [, name, value = ""] = /^([A-Z]\w*):[\t\f\r ]*([^\n]*?)\r?\n$/.exec(line) ?? [];
    current = name ?? current;
    if (current === undefined) continue;
    fields.set(current, name ? value : `${fields.get(current)}\n${line.replace(/\n$/, "")}`);
  }
  return fields;
}

export function lastpassEntries(output: string): GoValue {
  const entries = json(output);
  for (const entry of mapsIn(entries)) {
    const note = entry.get("note");
    if (typeof note === "string") entry.set("note", lastpassNote(note));
  }
  return entries;
}

/** "Private Key:" starts the field `privateKey`. Each value keeps its line ends. */
function lastpassNote(note: string): GoMap {
  const fields = new StringMap();
  let current = "";
  for (const line of splitLines(note)) {
    const [, name, value] = /^([ A-Za-z]*):([^\n]*)\n?$/.exec(line) ?? [];
    if (name !== undefined)
      current = name.replace(/^./, (it) => it.toLowerCase()).replaceAll(" ", "");
    fields.set(current, name === undefined ? `${fields.get(current) ?? ""}${line}` : `${value}\n`);
  }
  return fields;
}

/** chezmoi encodes what it puts into the macOS keychain, and marks that with a prefix. */
export function keychainPassword(output: string): string {
  const text = trimSpace(output);
  const [, encoding, encoded] = /^go-keyring-(encoded|base64):(.*)$/s.exec(text) ?? [];
  if (encoded === undefined) return text;
  return fromBytes(Buffer.from(encoded, encoding === "base64" ? "base64" : "hex"));
}

function at(value: GoValue, key: string): GoValue {
  return value instanceof Map ? value.get(key) : undefined;
}

/** The fields of an item, each under its name. One for which `nameOf` gives no string is left out. */
function fieldsBy(output: string, nameOf: (field: GoMap) => GoValue): GoMap {
  const fields: GoMap = new Map();
  for (const field of mapsIn(at(json(output), "fields"))) {
    const name = nameOf(field);
    if (typeof name === "string") fields.set(name, field);
  }
  return fields;
}
