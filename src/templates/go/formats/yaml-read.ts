import {
  type Alias,
  isAlias,
  isMap,
  isScalar,
  isSeq,
  type ParsedNode,
  parseAllDocuments,
  type Scalar,
  type YAMLMap,
  type YAMLSeq,
} from "yaml";
import { MAX_YAML_SIZE, MIB } from "../../../model/limits.js";
import { sprint } from "../print.js";
import { deepCopy, type GoMap, type GoValue } from "../values.js";
import { FormatError, MAX_DEPTH, TOO_DEEP } from "./format-error.js";
import { plainValue, taggedValue } from "./yaml-scalars.js";
import { scalarText, takesNextKey } from "./yaml-text.js";

/** How many values a text may have once its aliases are expanded. */
const MAX_VALUES = 1_000_000;

/** chezmoi takes a byte order mark for a letter. The parser would drop it, so it sees this instead. */
const HIDDEN_BOM = "\ufffe";
const LONE_SURROGATE = /[\ud800-\udfff]/gu;

/** The library only finds the structure. Its own check for equal keys is quadratic. */
const OPTIONS = {
  schema: "failsafe",
  resolveKnownTags: false,
  uniqueKeys: false,
  prettyErrors: false,
} as const;

interface Place {
  readonly depth: number;
  readonly isInBraces: boolean;
  readonly isAfterKey?: boolean;
}

/** The first document that has a value. */
export function readYaml(source: string, isDataFile = false): GoValue {
  if (source.length > MAX_YAML_SIZE) {
    throw new FormatError(`it is larger than the limit of ${MAX_YAML_SIZE / MIB} MiB for YAML`, 1);
  }
  const text = source
    .replace(/\r(?!\n)/g, "\n")
    .replaceAll("\ufeff", HIDDEN_BOM)
    .replace(LONE_SURROGATE, "\ufffd");
  const reader = new YamlReader(text, isDataFile);
  const values = parseAllDocuments(text, OPTIONS).map(({ errors: [error], contents }) => {
    if (error?.code === "RESOURCE_EXHAUSTION") throw FormatError.at(text, error.pos[0], TOO_DEEP);
    if (error) throw FormatError.at(text, error.pos[0], error.message);
    const isEmpty = contents?.range[0] === contents?.range[1];
    return isEmpty ? undefined : reader.value(contents, { depth: 0, isInBraces: false });
  });
  return values.find((value) => value !== undefined) ?? null;
}

class YamlReader {
  private readonly anchors = new Map<string, { value: GoValue; size: number }>();
  /** To chezmoi, an anchor within another one has no value until the outer one ends. */
  private readonly unfinished = new Set<string>();
  private count = 0;
  private repeatedAnchor: string | undefined;

  constructor(
    private readonly text: string,
    private readonly isDataFile: boolean,
  ) {}

  value(node: ParsedNode | null, place: Place): GoValue {
    if (node === null) return null;
    if (place.depth > MAX_DEPTH) throw this.error(node, TOO_DEEP);
    if (isAlias(node)) return this.alias(node);
    const before = this.count++;
    const isOutermost = this.unfinished.size === 0;
    if (node.anchor) this.startAnchor(node, node.anchor);
    const value = isScalar(node) ? this.scalar(node, place) : this.collection(node, place);
    if (node.anchor) this.anchors.set(node.anchor, { value, size: this.count - before });
    if (node.anchor && isOutermost) this.unfinished.clear();
    return value;
  }

  private scalar(node: Scalar.Parsed, { isInBraces, isAfterKey }: Place): GoValue {
    const endsAtColon = isInBraces && !(isAfterKey && !node.anchor && !node.tag);
    const found = scalarText(node, this.text, endsAtColon);
    if (typeof found !== "string") {
      throw this.unusual(node, found.advice);
    }
    const text = found.replaceAll(HIDDEN_BOM, "\ufeff").replace(LONE_SURROGATE, "\ufffd");
    const value = node.type === "PLAIN" ? plainValue(text) : text;
    if (!node.tag) return value;
    const tagged = text === "" && node.type === "PLAIN" ? undefined : taggedValue(node.tag, value);
    if (tagged === undefined) throw this.error(node, "dot cannot read this value with this tag");
    return tagged;
  }

  private collection(node: YAMLMap.Parsed | YAMLSeq.Parsed, outer: Place): GoValue {
    if (isSeq(node) && takesNextKey(node, this.text)) {
      throw this.unusual(node, "remove the list's empty last item, or indent the list");
    }
    const hasBraces = isMap(node) && this.text[node.range[0]] === "{";
    const place = { depth: outer.depth + 1, isInBraces: outer.isInBraces || hasBraces };
    return isMap(node) ? this.map(node, place) : node.items.map((it) => this.value(it, place));
  }

  private startAnchor(node: ParsedNode, name: string): void {
    if (/[^\p{L}\p{N}_./-]/u.test(name)) throw this.unusual(node, "name the anchor with letters");
    if (this.anchors.has(name)) this.repeatedAnchor = name;
    this.unfinished.add(name);
  }

  private alias(node: Alias.Parsed): GoValue {
    if (this.unfinished.has(node.source)) {
      throw this.unusual(node, `define &${node.source} before the anchor that holds this alias`);
    }
    const anchor = this.anchors.get(node.source);
    if (!anchor) throw this.error(node, `there is no anchor for *${node.source}`);
    this.count += anchor.size;
    if (this.count > MAX_VALUES) throw this.error(node, "its aliases expand too often");
    return anchor.value;
  }

  /** Unlike the YAML standard, chezmoi lets a merged key replace one that stands before it. */
  private map(node: YAMLMap.Parsed, place: Place): GoMap {
    const map: GoMap = new Map();
    const seen = new Set<string>();
    for (const { key, value } of node.items) {
      if (key.range[0] === key.range[1]) throw this.unusual(key, "give this value a key");
      const name = this.value(key, place);
      if (typeof name === "object" && name !== null) {
        throw this.error(key, "a key cannot be a list or a map");
      }
      const written = isScalar(key) ? key.source : String(key);
      if (seen.has(written)) throw this.error(key, `the key "${written}" appears twice`);
      seen.add(written);
      const item = this.value(value, { ...place, isAfterKey: true });
      if (name !== "<<" || !isScalar(key) || key.type !== "PLAIN") {
        const nameOfNull = this.isDataFile && place.depth === 1 ? "" : "null";
        map.set(name === null ? nameOfNull : sprint(name), item);
        continue;
      }
      // chezmoi reads a merged map again, which brings back the older anchors in it.
      if (this.repeatedAnchor) throw this.unusual(key, `define &${this.repeatedAnchor} only once`);
      for (const merged of Array.isArray(item) ? item : [item]) {
        if (!(merged instanceof Map)) throw this.error(key, "<< needs a map, or a list of maps");
        for (const entry of deepCopy(merged)) map.set(...entry);
      }
    }
    return map;
  }

  private unusual(node: ParsedNode, advice: string): FormatError {
    return this.error(node, `chezmoi may not read this as standard YAML does, so ${advice}`);
  }

  private error(node: ParsedNode, reason: string): FormatError {
    return FormatError.at(this.text, node.range[0], reason);
  }
}
