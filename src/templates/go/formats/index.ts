import { typeName } from "../types.js";
import {
  type CallScope,
  type GoFunction,
  type GoFunctions,
  type GoValue,
  goFunction,
  variadic,
} from "../values.js";
import { measure, UnsupportedValue } from "./encodable.js";
import { readIni } from "./ini-read.js";
import { writeIni } from "./ini-write.js";
import { readJson, readJsonc, readJsonWithFloats } from "./json-read.js";
import { type JsonStyle, writeJson } from "./json-write.js";
import { LOAD_READER, type Reader } from "./parse.js";
import { writeToml } from "./toml-write.js";
import { writeYaml } from "./yaml-write.js";

const INDENT = "  ";

export const FORMAT_FUNCTIONS: GoFunctions = {
  fromIni: goFunction(["string"], (text, scope) => readIni(text, (size) => scope.allocate(size))),
  fromJson: reader(() => readJson),
  fromJsonc: reader(() => readJsonc),
  fromToml: reader((scope) => scope.awaited("TOML reader", LOAD_READER.toml)),
  fromYaml: reader((scope) => scope.awaited("YAML reader", LOAD_READER.yaml)),
  mustFromJson: reader(() => readJsonWithFloats),

  mustToJson: jsonWriter({ escapesHtml: true }),
  mustToPrettyJson: jsonWriter({ escapesHtml: true, indent: INDENT }),
  mustToRawJson: jsonWriter({}),
  toIni: goFunction(["map"], (map, scope) => writeIni(counted(map, "", scope))),
  toJson: goFunction(["any"], toJson),
  toPrettyJson: variadic([], "any", toPrettyJson),
  toRawJson: jsonWriter({}),
  toToml: goFunction(["any"], (value, scope) => {
    const indent = scope.formatIndent || INDENT;
    return writeToml(counted(value, indent, scope), indent);
  }),
  toYaml: goFunction(["any"], (value, scope) => {
    const indent = scope.formatIndent || INDENT;
    return writeYaml(counted(value, indent, scope), widthOf(indent));
  }),
};

function reader(load: (scope: CallScope) => Reader): GoFunction {
  return goFunction(["string"], (text, scope) => {
    const read = load(scope);
    scope.allocate(text.length);
    return read(text);
  });
}

function jsonWriter(style: JsonStyle): GoFunction {
  return goFunction(["any"], (value, scope) => json(value, style, scope));
}

function json(value: GoValue, style: JsonStyle, scope: CallScope): string {
  return writeJson(counted(value, style.indent ?? "", scope), style);
}

function toJson(value: GoValue, scope: CallScope): string {
  const indent = scope.formatIndent;
  if (indent) return `${json(value, { escapesHtml: true, indent }, scope)}\n`;
  try {
    return json(value, { escapesHtml: true }, scope);
  } catch (error) {
    // In chezmoi, a value with an infinite float in it gives no text and no error.
    if (error instanceof UnsupportedValue) return "";
    throw error;
  }
}

function toPrettyJson(args: GoValue[], scope: CallScope): string {
  if (args.length < 1 || args.length > 2) {
    throw new Error(`expected 1 or 2 arguments, got ${args.length}`);
  }
  const indent = args.length === 2 ? args[0] : INDENT;
  if (typeof indent !== "string")
    throw new Error(`the indent is a ${typeName(indent)}, not a string`);
  return `${json(args.at(-1), { indent }, scope)}\n`;
}

function counted<T extends GoValue>(value: T, indent: string, scope: CallScope): T {
  measure(value, indent.length, (size) => scope.allocate(size));
  return value;
}

/** chezmoi indents YAML with as many spaces as the indent is wide, and gives a tab no width. */
function widthOf(indent: string): number {
  if (/[^\t -~]/.test(indent)) throw new Error("format-indent must be ASCII for YAML");
  return indent.replaceAll("\t", "").length;
}
