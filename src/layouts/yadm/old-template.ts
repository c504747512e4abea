import type { Path } from "../../model/paths.js";
import { INCLUDE, linesOf, type TemplateScope, withValues } from "./default-template.js";

const STATEMENT = /^\{%[ \t]*(if|else|endif)(.*)/s;
const COMPARISON = /^[ \t]+(yadm\.\w+)[ \t]*==[ \t]*"(.*)"[ \t]*%\}$/;

/**
 * yadm's language until 3.3. A statement starts in the first column, any test but `==` is false,
 * and an included file has only variables. It has no nesting: one true and one false `if` can be
 * open, and the true one takes every statement up to the next `endif`.
 */
export async function renderOldDefault(
  text: string,
  file: Path,
  scope: TemplateScope,
): Promise<string> {
  /** The results of the open tests. */
  const open = new Set<boolean>();
  let isLive = true;
  let output = "";
  for (const line of linesOf(text).map((it) => withValues(it, file, scope))) {
    const [, word, rest = ""] = STATEMENT.exec(line) ?? [];
    if (word === "if") {
      const [, variable, value = ""] = COMPARISON.exec(rest) ?? [];
      const holds = variable !== undefined && scope.valuesOf(variable, file).includes(value);
      if (!holds && open.has(true)) continue;
      open.add(holds);
      isLive = holds;
    } else if (word && open.size > 0) {
      if (!/^[ \t]*%\}$/.test(rest)) continue;
      isLive = word === "endif" || !open.has(true);
      if (word === "endif") open.delete(open.has(true));
    } else if (isLive) {
      const written = line.startsWith("{%") ? INCLUDE.exec(line)?.[1] : undefined;
      const lines = written ? linesOf((await scope.include(written)).text) : [line];
      output += lines.map((it) => `${written ? withValues(it, file, scope) : it}\n`).join("");
    }
  }
  return output;
}
