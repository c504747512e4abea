import { isDeepStrictEqual } from "node:util";
import { type Document, isCollection, isMap, isNode, isScalar, isSeq, type YAMLMap } from "yaml";
import { encodeText } from "../text/encoding.js";
import {
  isMapping,
  type Mapping,
  parseYaml,
  requireSize,
  type YamlFile,
  type YamlOptions,
} from "./yaml.js";
import { asTyped } from "./yaml-spacing.js";

export interface RewriteOptions extends YamlOptions {
  /** New mappings this many levels down, or more, go on one line. */
  readonly inlineFrom?: number;
  /** Keys that keep their place and comments under a new name. */
  readonly renames?: ReadonlyMap<string, string>;
  /** Keys whose new numbers are written in octal. */
  readonly inOctal?: readonly string[];
}

/**
 * The file's bytes with `data` as its value. Comments, order, encoding and line ends are kept, and
 * so is the layout of lines that do not change. `data` must be a copy wherever it differs from
 * `file.data`; a mapping that moves to another key unchanged takes its place and comments along.
 */
export function rewriteYaml(file: YamlFile, data: unknown, options: RewriteOptions = {}): Buffer {
  const print = printerFor(file.text);
  const document = file.document.clone();
  const edit = new Edit(document, { inlineFrom: Number.POSITIVE_INFINITY, ...options });
  const fresh = edit.create(data, 0);
  const says = (text: string): boolean => {
    requireSize(file.name, text);
    try {
      return isDeepStrictEqual(parseYaml(file.name, { ...file, text }, options).data, data);
    } catch {
      return false;
    }
  };

  let candidates: string[];
  if (file.data === null) {
    document.contents = fresh;
    const appended = file.text.replace(/(?<=[^\n])$/, "\n") + print(blank(document));
    candidates = [appended];
  } else {
    document.contents = edit.update(document.contents, file.data, data, 0);
    const edited = print(document);
    candidates = [asTyped(file.text, print(file.document), edited), edited];
  }
  // An edit to an anchored value can also change its aliases. Correct data then matters more than
  // the layout.
  document.contents = fresh;
  return encodeText(candidates.find(says) ?? print(document), file.format);
}

type Content = Document["contents"];

/** Changes a document's nodes from one value to another, touching as few as it can. */
class Edit {
  constructor(
    private readonly document: Document,
    private readonly options: RewriteOptions & { readonly inlineFrom: number },
  ) {}

  create(value: unknown, depth: number): Content {
    const flow = depth >= this.options.inlineFrom;
    const node = this.document.createNode(value, { flow, aliasDuplicateObjects: false });
    if (flow || !isMap(node) || !isMapping(value)) return node;
    for (const pair of node.items) {
      pair.value = this.create(value[String(pair.key)], depth + 1);
      const isOctal = this.options.inOctal?.includes(String(pair.key));
      if (isOctal && isScalar(pair.value)) pair.value.format = "OCT";
    }
    return node;
  }

  update(node: unknown, before: unknown, after: unknown, depth: number): Content {
    if (isNode(node) && isDeepStrictEqual(before, after)) return node;
    if (isCollection(node) && node.items.length === 0) node.flow = depth >= this.options.inlineFrom;
    if (isMap(node) && isMapping(before) && isMapping(after)) {
      return this.#updateMap(node, before, after, depth);
    }
    if (isSeq(node) && Array.isArray(before) && Array.isArray(after)) {
      const kept = new Map(before.map((item, index) => [JSON.stringify(item), node.items[index]]));
      const staying = new Set(after.map((item) => JSON.stringify(item)));
      node.items = after.map((item, index) => {
        // A mapping that takes the place of another is the same one, edited.
        const isEdited = isMapping(before[index]) && !staying.has(JSON.stringify(before[index]));
        const former = isEdited && before.length === after.length ? node.items[index] : undefined;
        return (
          kept.get(JSON.stringify(item)) ?? this.update(former, before[index], item, depth + 1)
        );
      });
      return node;
    }
    const created = this.create(after, depth);
    if (created && isNode(node)) {
      created.comment = node.comment ?? null;
      created.commentBefore = node.commentBefore ?? null;
      // After a block, the comment would seem to belong to the next key.
      if (isMap(created) && !created.flow && !created.commentBefore) {
        [created.commentBefore, created.comment] = [created.comment, null];
      }
    }
    return created;
  }

  #updateMap(map: YAMLMap, before: Mapping, after: Mapping, depth: number): YAMLMap {
    const written = new Set(map.items.map(({ key }) => String(key)));
    const added = new Set(Object.keys(after).filter((key) => !written.has(key)));
    const addedByValue = new Map([...added].map((key) => [after[key], key]));
    let stranded: string | undefined;

    map.items = map.items.filter((pair) => {
      const key = String(pair.key);
      if (!isScalar(pair.key) || !Object.hasOwn(before, key)) return true;
      const renamed =
        this.options.renames?.get(key) ??
        (isMapping(before[key]) ? addedByValue.get(before[key]) : undefined);
      const above = [stranded, pair.key.commentBefore].filter(Boolean).join("\n");
      if (Object.hasOwn(after, key)) {
        pair.value = this.update(pair.value, before[key], after[key], depth + 1);
      } else if (renamed !== undefined && added.delete(renamed)) {
        pair.key.value = renamed;
      } else {
        // A comment above a key may be the heading of those that follow.
        stranded = above;
        return false;
      }
      if (stranded) pair.key.commentBefore = above;
      stranded = undefined;
      return true;
    });
    if (stranded) map.comment = [stranded, map.comment].filter(Boolean).join("\n");

    for (const key of added) {
      const comesByMergeKey =
        Object.hasOwn(before, key) && isDeepStrictEqual(before[key], after[key]);
      if (comesByMergeKey) continue;
      map.items.push(this.document.createPair(key, this.create(after[key], depth + 1)));
    }
    return map;
  }
}

/** Prints with the indentation that the text already has. */
function printerFor(text: string): (document: Document) => string {
  const [, dash = "", spaces = "  "] =
    /^(- )?[^\s#].*:.*\n(?:\s*#.*\n)*( +)[^\s#]/m.exec(text) ?? [];
  const indent = spaces.length - dash.length || 2;
  const indentSeq = !/^( *)[^\s#-].*:\n\1- /m.test(text);
  return (document) => document.toString({ indent, indentSeq, lineWidth: 0 });
}

function blank(document: Document): Document {
  return Object.assign(document.clone(), { comment: null, commentBefore: null });
}
