import { StringMap } from "../typed-values.js";
import { typeName } from "../types.js";
import {
  type GoFunction,
  type GoFunctions,
  type GoValue,
  goFunction,
  isStruct,
} from "../values.js";
import { isNil, unsupported } from "./checks.js";
import { deepEqual } from "./equality.js";

/** The names that Go could have for a value. Values here do not record everything about a type. */
type Names = (value: GoValue) => readonly string[];

const INTEGER_TYPES = ["int", "int64", "uint64"];

export const REFLECTION_FUNCTIONS: GoFunctions = {
  kindOf: naming(kinds),
  kindIs: testing(kinds),
  typeOf: naming(types),
  typeIs: testing(types),
  typeIsLike: goFunction(["string", "any"], (name, value) =>
    theOnly(types(value).map((type) => type === name || type === `*${name}`)),
  ),
  deepEqual: goFunction(["any", "any"], deepEqual),
};

function kinds(value: GoValue): readonly string[] {
  if (isNil(value)) return ["invalid"];
  if (Array.isArray(value)) return ["slice"];
  if (value instanceof Map) return ["map"];
  if (!isStruct(value)) return types(value);
  if (typeof value.encoded === "bigint") return INTEGER_TYPES;
  return [value.type.startsWith("*") ? "ptr" : "struct"];
}

function types(value: GoValue): readonly string[] {
  if (typeof value === "bigint") return INTEGER_TYPES;
  if (value instanceof StringMap) return ["map[string]string"];
  if (!Array.isArray(value)) return [typeName(value)];
  const typedLists = ["string", "int", "map[string]interface {}", "[]interface {}"]
    .filter((type) => value.every((item) => typeName(item) === type))
    .map((type) => `[]${type}`);
  return [typeName(value), ...typedLists];
}

function naming(names: Names): GoFunction {
  return goFunction(["any"], (value) => theOnly(names(value)));
}

function testing(names: Names): GoFunction {
  return goFunction(["string", "any"], (name, value) =>
    theOnly(names(value).map((candidate) => candidate === name)),
  );
}

function theOnly(answers: readonly GoValue[]): GoValue {
  if (new Set(answers).size === 1) return answers[0];
  throw unsupported(
    "telling int from int64, or []string from []interface {}",
    'test with kindIs for "string", "slice" or "map"',
  );
}
