/** An integer keeps all its digits, and a float never looks like an integer. */
export function canonicalScalar(value: unknown): string {
  if (typeof value === "string") return JSON.stringify(value);
  return typeof value === "number" ? String(value).replace(/^-?\d+$/, "$&.0") : String(value);
}

export function canonicalList(items: readonly string[]): string {
  return `[${items.join(",")}]`;
}

/** The order of the keys does not count. Without keys, this is `EMPTY_MAPPING`. */
export function canonicalMapping(entries: Iterable<readonly [string, string]>): string {
  const members = [...entries].map(([name, value]) => `${JSON.stringify(name)}:${value}`);
  return `{${members.sort().join(",")}}`;
}
