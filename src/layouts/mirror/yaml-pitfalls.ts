import { isPair, isScalar, type Node, visit } from "yaml";
import { isUnder, type YamlFile, yamlErrorAt } from "../../formats/yaml.js";
import { isWholeFloat } from "./typed-values.js";

type Pitfall = readonly [message: string, hint: string];

/** Refuses valid YAML that means something other than what its author intended. */
export function checkYamlPitfalls({ name, text, document }: YamlFile): void {
  visit(document, {
    Node(_, node, ancestors) {
      const found =
        droppedMark(node) ??
        curlyQuotes(node) ??
        alteredNumber(node, ancestors) ??
        emptyVariable(node, ancestors);
      if (found) throw yamlErrorAt(name, text, node.range?.[0] ?? 0, ...found);
    },
  });
}

/**
 * YAML reads a leading `!` as a tag, so `! command -v x` and the pattern `!keep` would lose their
 * negation.
 */
function droppedMark({ tag }: Node): Pitfall | undefined {
  if (!tag?.startsWith("!")) return undefined;
  return [`YAML takes ${tag} for a tag, and drops it`, "put the whole value in quotes"];
}

function curlyQuotes(node: Node): Pitfall | undefined {
  if (!isScalar(node) || node.type !== "PLAIN" || !/^[“„‘].*[”“’]$/.test(node.source ?? ""))
    return undefined;
  return [
    `the typographic quotes of ${node.source} would be part of the value`,
    'write straight quotes, "',
  ];
}

/**
 * YAML changes the version 1.10, the colour 000000 and a telephone number with a +, because it
 * reads them as numbers.
 */
function alteredNumber(node: Node, ancestors: readonly unknown[]): Pitfall | undefined {
  if (!isScalar(node) || typeof node.value !== "number") return undefined;
  const { source, value } = node;
  if (source === String(value) || isWholeFloat(node, ancestors)) return undefined;
  return [
    `YAML reads ${source} as the number ${value}`,
    `write "${source}", in quotes, to keep it as typed; or write ${value}`,
  ];
}

/**
 * An empty variable would be rendered as `None`. An unquoted colour such as #ff0000 is a comment,
 * which leaves its variable empty.
 */
function emptyVariable(node: Node, ancestors: readonly unknown[]): Pitfall | undefined {
  const pair = ancestors.at(-1);
  const isEmpty = isScalar(node) && node.value === null && node.source === "";
  if (!isEmpty || !isPair(pair) || !isUnder("vars", ancestors.slice(0, -1))) return undefined;
  return [
    `the variable "${pair.key}" has no value`,
    'put a value that starts with # in quotes; write "" for an empty one',
  ];
}
