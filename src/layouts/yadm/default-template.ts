import { DotError } from "../../model/errors.js";
import type { Path } from "../../model/paths.js";

/** All text is Latin-1, so that any bytes pass through unchanged. */
export interface TemplateScope {
  /** The values of a variable such as `yadm.os`; several for `yadm.class` in a condition. */
  valuesOf(variable: string, file: Path): readonly string[];
  /** What a variable prints; undefined to leave its tag as it is. */
  textOf(variable: string, file: Path): string | undefined;
  include(written: string): Promise<{ readonly file: Path; readonly text: string }>;
  readonly ignoresCase: boolean;
}

const VARIABLE = String.raw`((?:env|yadm)\.\w+)`;
const PRINT = new RegExp(String.raw`\{\{[ \t]*${VARIABLE}[ \t]*\}\}`, "g");
const IF = statement(String.raw`if[ \t]+${VARIABLE}[ \t]*([!=])=[ \t]*"(.*)"`);
const ELSE = statement("else");
const END = statement("endif");
export const INCLUDE = statement(String.raw`include[ \t]+"?([^"]+?)"?`);
const MAX_DEPTH = 32;

function statement(pattern: string): RegExp {
  return new RegExp(String.raw`^[ \t]*\{%[ \t]*${pattern}[ \t]*%\}$`);
}

/** Renders yadm's own language, in which each statement has a line to itself. */
export async function renderDefault(
  text: string,
  file: Path,
  scope: TemplateScope,
  depth = 0,
): Promise<string> {
  const fold = (it: string): string => (scope.ignoresCase ? it.toLowerCase() : it);
  const expanded = (it: string): string => withValues(it, file, scope);
  /** For each open `if`, whether its present branch is taken. */
  const taken: boolean[] = [];
  let output = "";
  for (const [index, line] of linesOf(text).entries()) {
    const fault = (what: string): DotError => templateError(`${file}, line ${index + 1}: ${what}`);
    const isLive = taken.every(Boolean);
    const [, variable, operator, value = ""] = IF.exec(line) ?? [];
    if (variable) {
      const isEqual =
        isLive &&
        scope
          .valuesOf(variable, file)
          .map(fold)
          .includes(fold(expanded(value)));
      taken.push(isEqual === (operator === "="));
    } else if (ELSE.test(line) || END.test(line)) {
      const was = taken.pop();
      if (was === undefined) throw fault("there is no `if` that yadm understands before it");
      if (ELSE.test(line)) taken.push(!was);
    } else if (isLive) {
      const printed = expanded(line);
      const written = INCLUDE.exec(printed)?.[1];
      if (written && depth >= MAX_DEPTH) throw fault("its includes never end");
      const included = written && (await scope.include(written));
      output += included
        ? await renderDefault(included.text, included.file, scope, depth + 1)
        : `${printed}\n`;
    }
  }
  if (taken.length > 0) throw templateError(`${file}: an \`if\` has no \`endif\``);
  return output;
}

export function linesOf(text: string): string[] {
  return text === "" ? [] : text.replace(/\n$/, "").split("\n");
}

export function withValues(text: string, file: Path, scope: TemplateScope): string {
  return text.replace(PRINT, (tag, name) => scope.textOf(name, file) ?? tag);
}

function templateError(message: string): DotError {
  return new DotError("template", message, "correct the template");
}
