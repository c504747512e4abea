import { noteVariable } from "../../../secrets/known-values.js";
import { type GoFunctions, goFunction } from "../../../templates/go/values.js";
import { environmentGuard } from "../../environment-guard.js";
import { variable } from "../programs.js";
import type { SourceDirectory } from "../source-directory.js";

/** `${name}`, a `${` that is never closed, or `$name`. As in a shell, `$12` is `$1` and a 2. */
const REFERENCE = /\$(?:\{([^}]*)\}|\{|([*#$@!?\d-]|\w+))/g;

export function environmentFunctions(source: SourceDirectory): GoFunctions {
  const checkUse = environmentGuard(source.repo);
  function read(name: string): string {
    checkUse?.("env", name);
    const value = variable(source, name) ?? "";
    noteVariable(`env.${name}`, value);
    return value;
  }
  return {
    env: goFunction(["string"], read),
    expandenv: goFunction(["string"], (text, scope) =>
      text.replace(REFERENCE, (_, braced?: string, bare?: string) => {
        const value = read(braced ?? bare ?? "");
        scope.allocate(value.length);
        return value;
      }),
    ),
  };
}
