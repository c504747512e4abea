import { isDeepStrictEqual } from "node:util";
import { DotError } from "../../model/errors.js";
import { once } from "../../model/once.js";
import { nameOf } from "../../model/paths.js";
import { checkCommandResult } from "../../secrets/command-failure.js";
import { maskValues } from "../../secrets/known-values.js";
import type { Lazy, Value } from "../../templates/options.js";
import type { Shell } from "../layout.js";
import { quote } from "./command-line.js";
import type { ConfigFile } from "./config-file.js";
import type { Loader } from "./file-loader.js";
import type { TemplateVariables } from "./jinja.js";
import type { VariableBlock } from "./schema.js";

const MAX_ROUNDS = 8;

/** A variable or dynvariable as a file gives it. */
export interface Definition {
  readonly name: string;
  readonly file: ConfigFile;
  /** The profile that sets it, if one does. */
  readonly profile: string | undefined;
  readonly value: Lazy;
  readonly isCommand: boolean;
}

/** What a block defines, at `keys` in its file. Dynvariables come last, and so win. */
export function collectDefinitions(
  block: VariableBlock,
  file: ConfigFile,
  keys: readonly string[] = [],
): Definition[] {
  const profile = keys[0] === "profiles" ? keys[1] : undefined;
  return [
    ...Object.keys(block.variables).map((name) => ({
      name,
      file,
      profile,
      value: () => file.valueAt([...keys, "variables", name]),
      isCommand: false,
    })),
    ...Object.entries(block.dynvariables).map(([name, command]) => ({
      name,
      file,
      profile,
      value: () => command ?? "",
      isCommand: true,
    })),
  ];
}

/**
 * Resolves definitions that may use each other and `outer`. dotdrop renders them all before it
 * runs any, so within one group a dynvariable stands for its command, not for its output.
 */
export function resolveVariables(
  definitions: readonly Definition[],
  outer: TemplateVariables,
  { jinja, shellFor, ofHost, origins }: Loader,
): TemplateVariables {
  const rendered: Record<string, Lazy> = { ...outer };
  const resolved: Record<string, Lazy> = {};
  for (const { name, file, profile, value, isCommand } of definitions) {
    if (Object.hasOwn(ofHost, name)) continue;
    const where = `${file.path}, variable ${name}`;
    const render = (text: string): string => jinja.render(text, rendered, where);
    const get = settled(where, value, render);
    rendered[name] = get;
    const shell = shellFor(`the dynvariable ${name}`);
    resolved[name] = isCommand ? once(() => runCommand(name, String(get()), where, shell)) : get;
    const from = nameOf(file.path) + (profile === undefined ? "" : `, profile ${profile}`);
    origins.set(resolved[name], { name, from, command: isCommand ? String(value()) : undefined });
  }
  return resolved;
}

/** Variables that dotdrop would prompt for, and that no file answers. */
export function unanswered(
  prompts: Readonly<Record<string, string | null>>,
  answers: string,
): TemplateVariables {
  const ask = (name: string): never => {
    throw new DotError(
      "uservariable",
      `the uservariable ${name} (${prompts[name]}) has no value`,
      `set it under \`variables:\` in ${answers}`,
    );
  };
  return Object.fromEntries(Object.keys(prompts).map((name) => [name, () => ask(name)]));
}

/** dotdrop takes a value for a template only if it prints something. */
function renderDeeply(value: Value, render: (text: string) => string): Value {
  if (typeof value === "string") return value.includes("{{@@") ? render(value) : value;
  if (Array.isArray(value)) return value.map((item) => renderDeeply(item, render));
  if (!(value instanceof Map)) return value;
  return new Map([...value].map(([key, item]) => [key, renderDeeply(item, render)]));
}

/** Renders a value until it holds no more tags. Meanwhile a mapping may use its own keys. */
function settled(where: string, raw: Lazy, render: (text: string) => string): Lazy {
  const circular = (): DotError =>
    new DotError(
      "config",
      `${where} is defined by itself`,
      "give the part that it uses another name",
    );
  let draft: Value | undefined;
  const settle = once(() => {
    draft = raw();
    try {
      for (let round = 0; round < MAX_ROUNDS; round++) {
        const next = renderDeeply(draft, render);
        if (isDeepStrictEqual(next, draft)) return next;
        draft = next;
      }
      throw circular();
    } finally {
      draft = undefined;
    }
  });
  return () => {
    if (draft === undefined) return settle();
    if (draft instanceof Map) return draft;
    throw circular();
  };
}

/** As Python's `getstatusoutput` gives it: from `sh`, with stderr, less one final newline. */
function runCommand(name: string, command: string, where: string, shell: Shell): string {
  const output = shell.run(`sh -c ${quote(command)} 2>&1`);
  const failure = checkCommandResult(name, command, output);
  if (failure === undefined)
    return output.stdout.toString().replace(/\r\n?/g, "\n").replace(/\n$/, "");
  throw new DotError(
    "dynvariable",
    `${where}: \`${maskValues(command)}\` ${failure}`,
    "make that command succeed, or change it in the config; if a vault is locked, unlock it",
  );
}
