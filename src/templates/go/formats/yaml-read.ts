import {
  type Alias,
  isAlias,
  isMap,
  isScalar,
  type ParsedNode,
  parseAllDocuments,
  type YAMLMap,
} from "yaml";
import { MAX_YAML_SIZE, MIB } from "../../../model/limits.js";
import { sprint } from "../print.js";
import type { GoMap, GoValue } from "../values.js";
import { FormatError, MAX_DEPTH, TOO_DEEP } from "./format-error.js";
import { plainValue } from "./yaml-scalars.js";

/** How many values a text may have once its aliases are expanded. */
const MAX_VALUES = 1_000_000;

/** The first document that has a value. */
export function readYaml(source: string): GoValue {
  if (source.length > MAX_YAML_SIZE) {
    throw new FormatError(`it is larger than the limit of ${MAX_YAML_SIZE / MIB} MiB for YAML`, 1);
  }
  const text = source.replace(/\r\n?/g, "\n").replace(/[\ud800-\udfff]/gu, "\ufffd");
  const reader = new YamlReader(text);
  // The library's own check for equal keys is quadratic.
  const options = { schema: "failsafe", uniqueKeys: false, prettyErrors: false } as const;
  const values = parseAllDocuments(text, options).map(({ errors: [error], contents }) => {
    if (error) throw FormatError.at(text, error.pos[0], error.message);
    return contents?.range[0] === contents?.range[1] ? undefined : reader.value(contents, 0);
  });
  return values.find((value) => value !== undefined) ?? null;
}

class YamlReader {
  private readonly anchors = new Map<string, { value: GoValue; size: number }>();
  private count = 0;

  constructor(private readonly text: string) {}

  value(node: ParsedNode | null, depth: number): GoValue {
    if (node === null) return null;
    if (depth > MAX_DEPTH) throw this.error(node, TOO_DEEP);
    if (isAlias(node)) return this.alias(node);
    const before = this.count++;
    if (node.anchor) this.anchors.set(node.anchor, { value: null, size: 1 });
    const value = isScalar(node)
      ? node.type === "PLAIN"
        ? plainValue(node.source)
        : node.source
      : isMap(node)
        ? this.map(node, depth + 1)
        : node.items.map((item) => this.value(item, depth + 1));
    if (node.anchor) this.anchors.set(node.anchor, { value, size: this.count - before });
    return value;
  }

  private alias(node: Alias.Parsed): GoValue {
    const anchor = this.anchors.get(node.source);
    if (!anchor) throw this.error(node, `there is no anchor for *${node.source}`);
    this.count += anchor.size;
    if (this.count > MAX_VALUES) throw this.error(node, "its aliases expand too often");
    return anchor.value;
  }

  /** Unlike the YAML standard, chezmoi lets a merged key replace one that stands before it. */
  private map(node: YAMLMap.Parsed, depth: number): GoMap {
    const map: GoMap = new Map();
    const seen = new Set<string>();
    for (const { key, value } of node.items) {
      const name = this.value(key, depth);
      if (typeof name === "object" && name !== null) {
        throw this.error(key, "a key cannot be a list or a map");
      }
      const written = isScalar(key) ? key.source : String(key);
      if (seen.has(written)) throw this.error(key, `the key "${written}" appears twice`);
      seen.add(written);
      const item = this.value(value, depth);
      if (name !== "<<" || !isScalar(key) || key.type !== "PLAIN") {
        map.set(name === null ? "null" : sprint(name), item);
        continue;
      }
      for (const merged of Array.isArray(item) ? item : [item]) {
        if (!(merged instanceof Map)) throw this.error(key, "<< needs a map, or a list of maps");
        for (const entry of merged) map.set(...entry);
      }
    }
    return map;
  }

  private error(node: ParsedNode, reason: string): FormatError {
    return FormatError.at(this.text, node.range[0], reason);
  }
}
