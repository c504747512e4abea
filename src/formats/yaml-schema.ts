import * as v from "valibot";
import { suggest } from "../model/suggest.js";
import { type YamlFile, type YamlPath, yamlError } from "./yaml.js";

/** The file's data, if it fits the schema. */
export function checkYaml<Schema extends v.GenericSchema>(
  file: YamlFile,
  schema: Schema,
): v.InferOutput<Schema> {
  const result = v.safeParse(schema, file.data ?? {}, { abortEarly: true });
  if (result.success) return result.output;
  const [issue] = result.issues;
  const path = issue.path?.map((step) => step.key) ?? [];
  const key = String(path.findLast((step) => typeof step === "string") ?? "the file");
  if (issue.type === "strict_object" && issue.expected === "never") {
    throw yamlError(file, path, `unknown key "${key}"`, hintAmong(key, keysAt(schema, path)));
  }
  if (issue.type === "picklist") {
    const choices = [...(issue.expected ?? "").matchAll(/"([^"]*)"/g)].map(([, word = ""]) => word);
    const message = `${issue.received} is not allowed here`;
    throw yamlError(file, path, message, hintAmong(String(issue.input), choices));
  }
  const hint = issue.message.startsWith("Invalid") ? `it must be ${issue.expected}` : issue.message;
  throw yamlError(file, path, `"${key}" has a wrong value`, hint);
}

function hintAmong(typed: string, known: readonly string[]): string {
  const meant = suggest(typed, known);
  if (meant) return `did you mean "${meant}"?`;
  return known.length > 0 ? `use one of: ${known.join(", ")}` : "remove it";
}

/** The parts of valibot's schemas that lead to other schemas. */
interface Shape {
  readonly entries?: Readonly<Record<string, Shape>>;
  readonly wrapped?: Shape;
  readonly value?: Shape;
  readonly item?: Shape;
}

/** The keys that the schema allows where `path` ends. */
function keysAt(schema: object, path: YamlPath): string[] {
  const { wrapped, entries, value, item }: Shape = schema;
  if (wrapped) return keysAt(wrapped, path);
  if (path.length <= 1) return Object.keys(entries ?? {});
  return keysAt(entries?.[String(path[0])] ?? value ?? item ?? {}, path.slice(1));
}
