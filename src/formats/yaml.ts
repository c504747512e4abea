import { type Document, isMap, isNode, isScalar, isSeq, Lexer, parseDocument, visit } from "yaml";
import { DotError } from "../model/errors.js";
import { MAX_YAML_SIZE, MIB } from "../model/limits.js";
import { freeMemoryAfterText } from "../system/memory.js";
import type { Text } from "../text/encoding.js";

/** How often anchors may be expanded, counting aliases of aliases. */
const MAX_YAML_ALIASES = 10_000;
const MAX_YAML_DEPTH = 64;

/** The keys and indexes that lead to a value. */
export type YamlPath = readonly unknown[];

export type Mapping = Record<string, unknown>;

export function isMapping(value: unknown): value is Mapping {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** Anything that is no mapping counts as an empty one. */
export function asMapping(value: unknown): Mapping {
  return isMapping(value) ? value : {};
}

export interface YamlFile extends Text {
  /** How messages call the file, such as `main/dot.yaml`. */
  readonly name: string;
  readonly document: Document;
  /** The plain value, with aliases and merge keys expanded; `null` for an empty file. */
  readonly data: unknown;
}

export interface YamlOptions {
  /** Keys whose numbers are read as typed, since `600`, `0600` and `0o600` must stay octal. */
  readonly octalKeys?: readonly string[];
  /** Dotdrop and other PyYAML users read 1.1, where `yes` is true and `0600` is octal. */
  readonly version?: "1.1" | "1.2";
  /** Let the last of two equal keys win, as PyYAML does. */
  readonly duplicateKeys?: boolean;
}

/** Reads a YAML file that a person typed. Every error names the file and the line. */
export function parseYaml(name: string, source: Text, options: YamlOptions = {}): YamlFile {
  const fail = (offset: number, message: string, hint: string): DotError =>
    yamlErrorAt(name, source.text, offset, message, hint);
  requireSize(name, source.text);
  refuseDeepBrackets(source.text, fail);

  // The library's own check for equal keys is quadratic.
  const document = parseDocument(source.text, {
    version: options.version ?? "1.2",
    merge: true,
    prettyErrors: false,
    uniqueKeys: false,
    logLevel: "error",
  });
  freeMemoryAfterText(source.text);
  refuseOddSpaces(source.text, document, fail);
  const [error] = document.errors;
  if (error) throw fail(error.pos[0], firstSentence(error.message), SYNTAX_HINT);

  visit(document, {
    Collection(_, node, ancestors) {
      const depth = ancestors.filter((above) => isMap(above) || isSeq(above)).length;
      if (depth >= MAX_YAML_DEPTH) throw fail(node.range?.[0] ?? 0, TOO_DEEP, "flatten it");
      if (!isMap(node)) return;
      const seen = new Set<unknown>();
      for (const { key, value } of node.items) {
        if (!isScalar(key)) continue;
        if (key.value === null && key.source === "~") key.value = "~";
        if (seen.has(key.value) && !options.duplicateKeys) {
          const message = `the key "${key.source}" appears twice`;
          throw fail(key.range?.[0] ?? 0, message, "join the two into one");
        }
        seen.add(key.value);
        const octal = options.octalKeys?.includes(key.source ?? "") && !isUnder("vars", ancestors);
        if (octal && isScalar(value) && typeof value.value === "number") value.value = value.source;
      }
    },
    Scalar(_, node) {
      // In YAML 1.1 the library takes a lone dot for a number.
      if (node.source === ".") node.value = ".";
    },
    Alias(_, alias, ancestors) {
      if (!source.text.includes(`&${alias.source}`)) {
        const message = `*${alias.source} is read as an alias, and there is no such anchor`;
        throw fail(alias.range?.[0] ?? 0, message, "quote a value that starts with *");
      }
      if (!ancestors.some((above) => isNode(above) && above.anchor === alias.source)) return;
      throw fail(alias.range?.[0] ?? 0, `*${alias.source} contains itself`, "remove that alias");
    },
  });

  try {
    return { ...source, name, document, data: document.toJS({ maxAliasCount: MAX_YAML_ALIASES }) };
  } catch (cause) {
    const message = cause instanceof Error ? cause.message : String(cause);
    throw message.startsWith("Excessive alias")
      ? new DotError("config", `${name}: its aliases expand too often`, "use fewer aliases", {
          cause,
        })
      : new DotError("config", `${name}: ${message}`, "quote a value that starts with * or &", {
          cause,
        });
  }
}

/** An error that points at the line of a value, or of the nearest one above it. */
export function yamlError(file: YamlFile, path: YamlPath, message: string, hint: string): DotError {
  let node: unknown = file.document.contents;
  let offset = 0;
  for (const step of path) {
    const pair = isMap(node) ? node.items.find(({ key }) => String(key) === step) : undefined;
    node = isSeq(node) ? node.items[Number(step)] : pair?.value;
    const marker = pair?.key ?? node;
    if (isNode(marker)) offset = marker.range?.[0] ?? offset;
  }
  return yamlErrorAt(file.name, file.text, offset, message, hint);
}

const SYNTAX_HINT = "fix the YAML there: indent with spaces, and quote values with : # * { or [";
const TOO_DEEP = `it is nested deeper than the limit of ${MAX_YAML_DEPTH} levels`;

type Fail = (offset: number, message: string, hint: string) => DotError;

export function yamlErrorAt(
  name: string,
  text: string,
  at: number,
  message: string,
  hint: string,
): DotError {
  const line = text.slice(0, at).split("\n").length;
  return new DotError("config", `${name}, line ${line}: ${message}`, hint);
}

/** Parsing takes over a hundred times a text's size in memory. */
export function requireSize(name: string, text: string): void {
  if (text.length <= MAX_YAML_SIZE) return;
  const message = `${name} is larger than the limit of ${MAX_YAML_SIZE / MIB} MiB for YAML`;
  throw new DotError("too-large", message, "give settings to directories, not to each file");
}

/** Spaces that come from web pages and from Alt-Space on a Mac, and that YAML takes for letters. */
const ODD_SPACE = /[\u00a0\u2000-\u200b\u202f\u2060\u3000\ufeff]/g;

/** Refuses those spaces, except between two words of a value, where one may be intended. */
function refuseOddSpaces(text: string, document: Document, fail: Fail): void {
  if (text.search(ODD_SPACE) < 0) return;
  const literal: (readonly number[])[] = [];
  visit(document, {
    Scalar(_, { type, range }) {
      if (type !== "PLAIN" && range) literal.push(range);
    },
  });
  for (const { index } of text.matchAll(ODD_SPACE)) {
    const before = text.slice(text.lastIndexOf("\n", index) + 1, index);
    const isBetweenWords =
      /[^\s:,[{-]$/.test(before) && /^[^\s:,\]}#]/.test(text.slice(index + 1, index + 2));
    const isInComment = /(?:^|[ \t])#/.test(before);
    if (
      isBetweenWords ||
      isInComment ||
      literal.some(([from = 0, to = 0]) => from < index && index < to)
    )
      continue;
    const code = text.charCodeAt(index).toString(16).toUpperCase().padStart(4, "0");
    const message = `column ${before.length + 1} holds a no-break or invisible space (U+${code})`;
    throw fail(index, message, "type an ordinary space there, or put the value in quotes");
  }
}

/** A run of brackets would exhaust the parser's stack before the tree could be measured. */
function refuseDeepBrackets(text: string, fail: Fail): void {
  if (!/(?:[[{][^\]}[{]*){8}/.test(text)) return;
  let depth = 0;
  let offset = 0;
  for (const token of new Lexer().lex(text)) {
    if (token === "[" || token === "{") depth++;
    if (token === "]" || token === "}") depth--;
    if (depth > MAX_YAML_DEPTH) throw fail(offset, TOO_DEEP, "flatten it");
    if (text.startsWith(token, offset)) offset += token.length;
  }
}

export function isUnder(key: string, ancestors: readonly unknown[]): boolean {
  return ancestors.some((above) => String((above as { key?: unknown }).key) === key);
}

function firstSentence(message: string): string {
  if (message.includes("call stack")) return TOO_DEEP;
  return message.replace(/;.*/s, "").replace(/^[A-Z](?=[a-z])/, (letter) => letter.toLowerCase());
}
