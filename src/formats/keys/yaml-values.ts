import {
  type Alias,
  type Document,
  isAlias,
  isMap,
  isScalar,
  isSeq,
  type Node,
  type Pair,
  visit,
  type YAMLMap,
} from "yaml";
import { canonicalList, canonicalMapping, canonicalScalar } from "./canonical.js";
import { FormatError } from "./format.js";
import { lineNumber } from "./positions.js";

/** Aliases of aliases can make a small file stand for an endless one. */
const MAX_EXPANDED_NODES = 100_000;

/** The values of a document's nodes, with aliases and merge keys resolved. */
export class YamlValues {
  readonly #targets = new Map<Alias, Node>();
  readonly #anchored: Node[] = [];
  #budget: number;

  constructor(
    private readonly text: string,
    document: Document,
  ) {
    this.#budget = text.length + MAX_EXPANDED_NODES;
    const anchors = new Map<string, Node>();
    visit(document, {
      Node: (_, node, ancestors) => {
        if (isAlias(node)) {
          const target = anchors.get(node.source);
          if (!target) throw this.errorAt(node, `*${node.source} has no anchor`);
          if (ancestors.includes(target)) throw this.errorAt(node, `*${node.source} holds itself`);
          this.#targets.set(node, target);
        } else if (node.anchor) {
          anchors.set(node.anchor, node);
          this.#anchored.push(node);
        }
      },
    });
  }

  errorAt(node: unknown, message: string): FormatError {
    return new FormatError(message, lineNumber(this.text, startOf(node)));
  }

  resolve(node: unknown): unknown {
    if (this.#budget-- < 0) throw this.errorAt(node, "its aliases expand too often");
    return isAlias(node) ? this.#targets.get(node) : node;
  }

  /** The node that an alias with this name would stand for at this offset. */
  anchorBefore(name: string, offset: number): Node | undefined {
    return this.#anchored.findLast((it) => it.anchor === name && (it.range?.[1] ?? 0) <= offset);
  }

  aliasesIn(node: unknown): Alias[] {
    if (isAlias(node)) return [node];
    if (isSeq(node)) return node.items.flatMap((item) => this.aliasesIn(item));
    if (!isMap(node)) return [];
    return node.items.flatMap(({ key, value }) => [key, value].flatMap((it) => this.aliasesIn(it)));
  }

  /** A merge key has no name. */
  nameOf({ key }: Pair): string | undefined {
    const node = this.resolve(key);
    if (!isScalar(node)) throw this.errorAt(key, "a key is a list or a mapping");
    return node.type === "PLAIN" && node.source === "<<" ? undefined : (node.source ?? "");
  }

  /** A mapping's own pairs, and those that its merge keys bring in. */
  pairsOf(map: YAMLMap): Map<string, Pair> {
    const pairs = new Map<string, Pair>();
    const own = new Set<string>();
    for (const pair of map.items) {
      const name = this.nameOf(pair);
      if (name === undefined) {
        for (const [key, merged] of this.#merged(pair)) if (!pairs.has(key)) pairs.set(key, merged);
        continue;
      }
      if (own.has(name)) throw this.errorAt(pair.key, `the key "${name}" appears twice`);
      own.add(name);
      pairs.set(name, pair);
    }
    return pairs;
  }

  #merged(pair: Pair): [string, Pair][] {
    const value = this.resolve(pair.value);
    return (isSeq(value) ? value.items : [value]).flatMap((item) => {
      const map = this.resolve(item);
      if (!isMap(map)) throw this.errorAt(pair.key, "<< is not given a mapping");
      return [...this.pairsOf(map)];
    });
  }

  canonical(value: unknown): string {
    const node = this.resolve(value);
    if (isSeq(node)) return tagOf(node) + canonicalList(node.items.map((it) => this.canonical(it)));
    if (isMap(node)) {
      const pairs = [...this.pairsOf(node)];
      return (
        tagOf(node) + canonicalMapping(pairs.map(([name, it]) => [name, this.canonical(it.value)]))
      );
    }
    return isScalar(node) ? tagOf(node) + canonicalScalar(node.value) : "null";
  }

  /** A value on one line and without aliases, which is valid in any place. */
  printFlow(value: unknown): string {
    const node = this.resolve(value);
    if (isSeq(node))
      return `${tagOf(node)}[${node.items.map((it) => this.printFlow(it)).join(", ")}]`;
    if (isMap(node)) {
      const pairs = [...this.pairsOf(node).values()].map(
        (pair) => `${this.printFlow(pair.key)}: ${this.printFlow(pair.value)}`,
      );
      return `${tagOf(node)}{${pairs.join(", ")}}`;
    }
    if (!isScalar(node) || node.value === null) return "null";
    const isPlain = node.type === "PLAIN" && !node.tag && /^[^\n,[\]{}]+$/.test(node.source ?? "");
    return isPlain ? String(node.source) : this.canonical(node);
  }
}

export function startOf(node: unknown): number {
  return (node as Node | null | undefined)?.range?.[0] ?? 0;
}

/** A standard tag shows in the type of the value. Any other is part of the value. */
function tagOf({ tag }: Node): string {
  if (!tag || /^(?:!|tag:yaml.org,2002:(?:str|int|float|bool|null|seq|map))$/.test(tag)) return "";
  return tag.startsWith("!") ? `${tag} ` : `!<${tag}> `;
}
