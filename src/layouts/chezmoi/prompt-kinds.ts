import type { Question } from "../../model/question.js";
import { sprint } from "../../templates/go/print.js";
import type { GoValue, ParameterType } from "../../templates/go/values.js";
import type { PromptType } from "../tool-view.js";
import { parseBoolean } from "./settings.js";

/** One of `promptString`, `promptBool` and so on. Its default is an optional last argument. */
export interface PromptKind {
  readonly type: NonNullable<Question["type"]>;
  readonly choices?: "one" | "several";
  /** The value that an answer stands for; undefined if it stands for none. */
  parse(answer: string): GoValue;
  /** Whether the `Once` form takes this value from the config, in place of asking. */
  keeps(value: GoValue): boolean;
}

const isText = (value: GoValue): boolean => typeof value === "string";

export const KINDS: Readonly<Record<PromptType, PromptKind>> = {
  String: { type: "string", parse: (it) => it, keeps: isText },
  Choice: { type: "string", choices: "one", parse: (it) => it, keeps: isText },
  Multichoice: {
    type: "string",
    choices: "several",
    parse: (it) => it.split("/").filter(Boolean),
    keeps: Array.isArray,
  },
  Int: {
    type: "number",
    parse: (it) => (/^-?\d+$/.test(it) ? BigInt(it) : undefined),
    keeps: (value) => typeof value === "bigint",
  },
  Bool: {
    type: "boolean",
    parse: parseBoolean,
    keeps: (value) => parseBoolean(sprint(value)) !== undefined,
  },
};

export function parametersOf({ choices }: PromptKind): ParameterType[] {
  return choices ? ["string", "any"] : ["string"];
}

/** The keys that a `Once` prompt names: in a list, or joined by dots. */
export function keysIn(path: GoValue): string[] {
  return Array.isArray(path) ? path.map(sprint) : sprint(path).split(".");
}

export function valueAt(data: GoValue, keys: readonly string[]): GoValue {
  return keys.reduce<GoValue>((it, key) => (it instanceof Map ? it.get(key) : undefined), data);
}
