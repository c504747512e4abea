import { type Node, type ParseError, parseTree, printParseErrorCode } from "jsonc-parser";
import type { Braces, Member } from "./braces.js";
import { canonicalList, canonicalMapping, canonicalScalar } from "./canonical.js";
import type { Leaf } from "./changes.js";
import type { Parsed } from "./checked-format.js";
import type { SpelledLeaf } from "./drafts.js";
import { EMPTY_MAPPING, FormatError, type KeyPath } from "./format.js";
import { lineNumber } from "./positions.js";

interface JsonMember extends Member {
  readonly name: string;
  readonly keyEnd: number;
  readonly valueStart: number;
  readonly mapping?: JsonObject;
  /** The canonical value, leaving out the members of an object. */
  readonly value: string;
}

export interface JsonObject extends Braces<JsonMember> {
  /** Of two members with one name, the last counts, as in `JSON.parse`. */
  readonly byName: ReadonlyMap<string, JsonMember>;
}

export interface JsonFile extends Parsed<Leaf> {
  /** A text of only comments has none. */
  readonly top: JsonObject | undefined;
}

export function parseJson(text: string): JsonFile {
  const errors: ParseError[] = [];
  const tree = parseTree(text, errors, { allowTrailingComma: true, allowEmptyContent: true });
  const [error] = errors;
  if (error) {
    const words = printParseErrorCode(error.error).replace(/\B[A-Z]/g, " $&");
    throw new FormatError(words.toLowerCase(), lineNumber(text, error.offset));
  }
  if (tree && tree.type !== "object") {
    throw new FormatError("its top is not an object", lineNumber(text, tree.offset));
  }

  const top = tree && objectOf(text, tree);
  const leaves: Leaf[] = [];
  const collect = (object: JsonObject, parent: KeyPath): void => {
    for (const { name, start, valueStart, end, mapping, value } of object.byName.values()) {
      const path = parent.toSpliced(parent.length, 0, name);
      if (mapping?.members.length) collect(mapping, path);
      else leaves.push({ path, value, written: text.slice(valueStart, end), start });
    }
  };
  if (top) collect(top, []);
  return { text, leaves, top };
}

/** Only the few settings that are written need their keys' spelling, and files can be large. */
export function withKeys({ text, top }: JsonFile, leaf: Leaf): SpelledLeaf {
  let object = top;
  const keys = leaf.path.map((name) => {
    const member = object?.byName.get(name);
    object = member?.mapping;
    return member ? text.slice(member.start, member.keyEnd) : JSON.stringify(name);
  });
  return { ...leaf, keys };
}

function objectOf(text: string, node: Node): JsonObject {
  const byName = new Map<string, JsonMember>();
  const members = pairsOf(node).map(([key, value]) => {
    const mapping = value.type === "object" ? objectOf(text, value) : undefined;
    const member: JsonMember = {
      name: key.value,
      start: key.offset,
      keyEnd: key.offset + key.length,
      valueStart: value.offset,
      end: value.offset + value.length,
      mapping,
      value: mapping ? EMPTY_MAPPING : canonical(text, value),
    };
    byName.set(member.name, member);
    return member;
  });
  return { start: node.offset, end: node.offset + node.length, members, byName };
}

function pairsOf(object: Node): [key: Node, value: Node][] {
  // A text without errors has a key and a value in every property.
  return (object.children ?? []).map((property) => property.children as [Node, Node]);
}

function canonical(text: string, node: Node): string {
  switch (node.type) {
    case "object":
      return canonicalMapping(
        new Map(pairsOf(node).map(([key, value]) => [key.value, canonical(text, value)])),
      );
    case "array":
      return canonicalList((node.children ?? []).map((item) => canonical(text, item)));
    case "number":
      return canonicalNumber(text.slice(node.offset, node.offset + node.length));
    default:
      return canonicalScalar(node.value);
  }
}

/** JSON has one type of number, with any number of digits. A double holds 15 of them exactly. */
function canonicalNumber(written: string): string {
  if (/^[1-9]\d{0,14}$/.test(written)) return written;
  const [, sign, whole = "", fraction = "", power = "0"] =
    /^(-?)(\d+)(?:\.(\d+))?(?:e(.+))?$/i.exec(written) ?? [];
  const padded = (whole + fraction).replace(/^0+/, "");
  const digits = padded.replace(/0+$/, "");
  const exponent = Number(power) - fraction.length + padded.length - digits.length;
  const fitsDouble = digits === "" || (digits.length <= 15 && Math.abs(exponent) < 290);
  return fitsDouble ? String(Number(written)) : `${sign}${digits}e${exponent}`;
}
