import type { GoFunction, GoFunctions } from "../../../../templates/go/values.js";
import { shownCommand } from "../../programs.js";
import type { SourceDirectory } from "../../source-directory.js";
import { LOOKUPS, type Lookup } from "./lookups.js";
import { askManager } from "./managers.js";
import { noteSecretsIn } from "./note-secrets.js";

export const PASSWORD_NAMES: readonly string[] = Object.keys(LOOKUPS);

export function passwordFunctions(source: SourceDirectory): GoFunctions {
  return Object.fromEntries(
    Object.entries(LOOKUPS).map(([name, lookup]) => [name, toFunction(source, name, lookup)]),
  );
}

function toFunction(source: SourceDirectory, name: string, lookup: Lookup): GoFunction {
  const [least, most, look] = lookup;
  return {
    parameters: Array.from({ length: least }, () => "string"),
    ...(most > least && { rest: "string" }),
    call(values, scope) {
      const given = values as string[];
      if (given.length > most) {
        throw new Error(`expected at most ${most} arguments, got ${given.length}`);
      }
      const result = look((manager, ...args) => askManager(source, scope, manager, args), ...given);
      noteSecretsIn(result, shownCommand([name, ...given]));
      return result;
    },
  };
}
