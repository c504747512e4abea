import { isScalar, type Node, visit } from "yaml";
import { isUnder, type YamlFile } from "../../formats/yaml.js";
import { FLOAT_MARK } from "../../templates/options.js";
import { SWITCH } from "../variables.js";

// Finds what parsing loses of how a variable was typed, such as the `.0` of a float.

/** A variable such as 11.0, which JavaScript cannot tell from 11. */
export function isWholeFloat(node: Node, ancestors: readonly unknown[]): boolean {
  if (!isScalar(node) || typeof node.value !== "number" || node.source !== `${node.value}.0`)
    return false;
  const isKey = (ancestors.at(-1) as { key?: unknown }).key === node;
  return !isKey && isUnder("vars", ancestors);
}

/** The same file, with a mark in the place of each such float. */
export function withMarkedFloats(file: YamlFile): YamlFile {
  if (!/\d\.0\b/.test(file.text)) return file;
  const floats: [node: { value: unknown }, value: unknown][] = [];
  visit(file.document, {
    Scalar(_, node, ancestors) {
      if (isWholeFloat(node, ancestors)) floats.push([node, node.value]);
    },
  });
  if (floats.length === 0) return file;
  for (const [node, value] of floats) node.value = { [FLOAT_MARK]: value };
  // Parsing has already bounded the aliases.
  const data = file.document.toJS({ maxAliasCount: -1 });
  for (const [node, value] of floats) node.value = value;
  return { ...file, data };
}

/** The words without quotes that people mean as true or false, and YAML 1.2 takes for text. */
export function switchesIn({ document }: YamlFile): string[] {
  const words = new Set<string>();
  visit(document, {
    Scalar(key, { type, source = "" }, ancestors) {
      if (key !== "key" && type === "PLAIN" && SWITCH.test(source) && isUnder("vars", ancestors))
        words.add(source);
    },
  });
  return [...words];
}
