import {
  isCollection,
  isMap,
  isNode,
  isPair,
  isScalar,
  type Pair,
  parseDocument,
  type YAMLMap,
} from "yaml";
import type { Braces, Member } from "./braces.js";
import type { Parsed } from "./checked-format.js";
import type { SpelledLeaf } from "./drafts.js";
import { FormatError, type KeyPath } from "./format.js";
import { afterSpaces, contentEnd, lineEnd, lineNumber, lineStart, matchAt } from "./positions.js";
import { startOf, YamlValues } from "./yaml-values.js";

/**
 * A pair is its key, a colon, a head, the rest of that line, and a body. A value that starts on the
 * key's line is all head. A block's head is its anchor, tag or `|`, and its lines are the body.
 */
export interface YamlMember extends Member {
  /** A merge key has none. */
  readonly name: string | undefined;
  readonly key: string;
  readonly value: unknown;
  readonly inFlow: boolean;
  readonly hasColon: boolean;
  readonly headStart: number;
  readonly headEnd: number;
  /** The line end that precedes the body, or `end` if there is no body. */
  readonly bodyStart: number;
  readonly mapping?: YamlMapping;
}

export interface YamlMapping extends Braces<YamlMember> {
  readonly isFlow: boolean;
}

export interface YamlLeaf extends SpelledLeaf {
  readonly member: YamlMember;
  /** Whether the value depends on an anchor elsewhere. */
  readonly isShared: boolean;
}

export interface YamlFile extends Parsed<YamlLeaf> {
  readonly top: YamlMapping | undefined;
  /** Where the first key goes in a document without any. */
  readonly end: number;
  readonly values: YamlValues;
}

export function parseYaml(text: string): YamlFile {
  // The library's own check for equal keys is quadratic.
  const document = parseDocument(text, {
    schema: "core",
    merge: false,
    intAsBigInt: true,
    keepSourceTokens: true,
    resolveKnownTags: false,
    prettyErrors: false,
    uniqueKeys: false,
    logLevel: "error",
  });
  const [error] = document.errors;
  if (error) {
    const message = error.code === "MULTIPLE_DOCS" ? "it has several documents" : error.message;
    throw new FormatError(message, lineNumber(text, error.pos[0]));
  }
  const values = new YamlValues(text, document);
  const { contents } = document;
  if (!isMap(contents) && !isEmpty(contents)) {
    throw values.errorAt(contents, "its top is not a mapping");
  }

  const leaves: YamlLeaf[] = [];
  const members = new Map<Pair, YamlMember>();
  const mappingOf = (map: YAMLMap): YamlMapping => ({
    start: startOf(map),
    end: endOf(text, map),
    isFlow: map.flow === true,
    members: map.items.map((pair) => memberOf(pair, map.flow === true)),
  });
  const memberOf = (pair: Pair, inFlow: boolean): YamlMember => {
    const member = members.get(pair) ?? {
      ...placeOf(text, pair, inFlow),
      name: values.nameOf(pair),
      value: pair.value,
      inFlow,
      mapping: isMap(pair.value) ? mappingOf(pair.value) : undefined,
    };
    members.set(pair, member);
    return member;
  };
  const collect = (map: YAMLMap, parent: KeyPath, parentKeys: KeyPath, shared: boolean): void => {
    const own = new Set(map.items);
    for (const [name, pair] of values.pairsOf(map)) {
      const member = memberOf(pair, map.flow === true);
      const [path, keys] = [
        [...parent, name],
        [...parentKeys, member.key],
      ];
      const node = values.resolve(pair.value);
      const isShared = shared || !own.has(pair) || node !== pair.value;
      if (isMap(node) && values.pairsOf(node).size > 0) {
        collect(node, path, keys, isShared);
        continue;
      }
      leaves.push({
        path,
        keys,
        member,
        start: member.start,
        value: values.canonical(node),
        written: (headOf(text, member) + bodyOf(text, member)).replace(/^[ \t]*(?:\r?\n)?/, ""),
        isShared: isShared || values.aliasesIn(node).length > 0,
      });
    }
  };
  const top = isMap(contents) ? mappingOf(contents) : undefined;
  if (isMap(contents)) collect(contents, [], [], false);
  const end = top ? top.end : (/^\.\.\./m.exec(text)?.index ?? contentEnd(text));
  return { text, leaves, top, end, values };
}

export function headOf(text: string, member: YamlMember): string {
  return text.slice(member.headStart, member.headEnd);
}

export function bodyOf(text: string, member: YamlMember): string {
  return text.slice(member.bodyStart, member.end);
}

function isEmpty(node: unknown): boolean {
  return !isNode(node) || node.range?.[0] === node.range?.[1];
}

function isBlockScalar(node: unknown): boolean {
  return isScalar(node) && (node.type === "BLOCK_LITERAL" || node.type === "BLOCK_FOLDED");
}

/** Such a value takes in every deeper line below it, even one that was meant as a comment. */
export function endsInBlockScalar(node: unknown): boolean {
  if (isPair(node)) return endsInBlockScalar(node.value);
  return isCollection(node) ? endsInBlockScalar(node.items.at(-1)) : isBlockScalar(node);
}

type Place = Omit<YamlMember, "name" | "value" | "inFlow" | "mapping">;

function placeOf(text: string, pair: Pair, inFlow: boolean): Place {
  const { start: before = [], sep: after = [] } = pair.srcToken ?? {};
  const isPrefix = ({ type }: { type: string }): boolean =>
    type === "anchor" || type === "tag" || type === "explicit-key-ind";
  const start = before.find(isPrefix)?.offset ?? startOf(pair.key);
  const keyEnd = endOf(text, pair.key);
  const colon = after.find((token) => token.type === "map-value-ind");
  const headStart = colon ? colon.offset + 1 : keyEnd;
  const key = { start, key: text.slice(startOf(pair.key), keyEnd), hasColon: !!colon, headStart };

  const prefixEnds = after.filter(isPrefix).map((token) => token.offset + token.source.length);
  // Some readers refuse a comma directly after a colon, so the space between them is kept.
  const emptyEnd = prefixEnds.at(-1) ?? (inFlow ? afterSpaces(text, headStart) : headStart);
  const end = isEmpty(pair.value) ? emptyEnd : endOf(text, pair.value);
  const firstEnd = lineEnd(text, headStart);
  const valueStart = startOf(pair.value);
  const isOnKeyLine = valueStart < firstEnd;
  if (inFlow || end <= firstEnd || (isOnKeyLine && !isBlockScalar(pair.value))) {
    return { ...key, headEnd: end, bodyStart: end, end };
  }
  const headEnd = isOnKeyLine
    ? valueStart + matchAt(/\S+/y, text, valueStart).length
    : (prefixEnds.findLast((at) => at <= firstEnd) ?? headStart);
  return { ...key, headEnd, bodyStart: firstEnd, end: lineEnd(text, end) };
}

/** The library's range of a block also covers the comments and blank lines after it. */
function endOf(text: string, node: unknown): number {
  if (isPair(node)) return placeOf(text, node, false).end;
  if (!isNode(node) || !node.range) return 0;
  if (isCollection(node) && !node.flow) return endOf(text, node.items.at(-1));
  const [start, end] = node.range;
  if (!isBlockScalar(node)) return end;
  const source = text.slice(start, end);
  const keepsBlanks = /^[|>]\d?\+/.test(source);
  if (keepsBlanks) return lineEnd(text, lineStart(text, end - 1));
  return lineEnd(text, start + source.trimEnd().length);
}
