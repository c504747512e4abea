import { isPair, isScalar, type Node, visit } from "yaml";
import { errorAt, isUnder, type YamlFile } from "../../content/yaml.js";
import { isWholeFloat } from "./typed-values.js";

type Misreading = readonly [message: string, hint: string];

/** Refuses what is valid YAML, and yet not what its author meant. */
export function refuseMisreadings({ name, text, document }: YamlFile): void {
  visit(document, {
    Node(_, node, ancestors) {
      const found =
        droppedMark(node) ??
        curlyQuotes(node) ??
        alteredNumber(node, ancestors) ??
        emptyVariable(node, ancestors);
      if (found) throw errorAt(name, text, node.range?.[0] ?? 0, ...found);
    },
  });
}

/** `! command -v x` and the pattern `!keep` would lose their negation. */
function droppedMark({ tag }: Node): Misreading | undefined {
  if (!tag?.startsWith("!")) return undefined;
  return [`YAML takes ${tag} for a tag, and drops it`, "put the whole value in quotes"];
}

function curlyQuotes(node: Node): Misreading | undefined {
  if (!isScalar(node) || node.type !== "PLAIN" || !/^[“„‘].*[”“’]$/.test(node.source ?? ""))
    return undefined;
  return [
    `the typographic quotes of ${node.source} would be part of the value`,
    'write straight quotes, "',
  ];
}

/** A version 1.10, a colour 000000, a telephone number with its +. */
function alteredNumber(node: Node, ancestors: readonly unknown[]): Misreading | undefined {
  if (!isScalar(node) || typeof node.value !== "number") return undefined;
  const { source, value } = node;
  if (source === String(value) || isWholeFloat(node, ancestors)) return undefined;
  return [
    `YAML reads ${source} as the number ${value}`,
    `write "${source}", in quotes, to keep it as typed; or write ${value}`,
  ];
}

/** It would be rendered as `None`. A colour such as #ff0000 is a comment, and so ends up here. */
function emptyVariable(node: Node, ancestors: readonly unknown[]): Misreading | undefined {
  const pair = ancestors.at(-1);
  const isEmpty = isScalar(node) && node.value === null && node.source === "";
  if (!isEmpty || !isPair(pair) || !isUnder("vars", ancestors.slice(0, -1))) return undefined;
  return [
    `the variable "${pair.key}" has no value`,
    'put a value that starts with # in quotes; write "" for an empty one',
  ];
}
