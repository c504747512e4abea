import { DotError } from "../../../model/errors.js";
import { checkCommandResult, readsPasswordManager } from "../../../secrets/command-failure.js";
import { noteSecret } from "../../../secrets/known-values.js";
import { flatStrings } from "../../../templates/go/library/printing.js";
import { fromBytes } from "../../../templates/go/strings.js";
import {
  type CallScope,
  type GoFunctions,
  goFunction,
  variadic,
} from "../../../templates/go/values.js";
import { commandFailed, lookPath, runProgram, shownCommand, type Words } from "../programs.js";
import type { SourceDirectory } from "../source-directory.js";
import { readSecret, runForSecret } from "./secret-output.js";

export const COMMAND_NAMES: readonly string[] = ["completion", "exec", "output", "outputList"];

export function commandFunctions(source: SourceDirectory): GoFunctions {
  function output(words: Words, scope: CallScope): string {
    const text = asksForSecret(words) ? secretOutput(source, words) : plainOutput(source, words);
    scope.allocate(text.length);
    return text;
  }
  return {
    output: variadic(["string"], "string", (name, args, scope) => output([name, ...args], scope)),
    outputList: goFunction(["string", "list"], (name, args, scope) =>
      output([name, ...flatStrings(args, scope)], scope),
    ),
    exec: variadic(["string"], "string", (name, args) => succeeds(source, [name, ...args])),
    completion: goFunction(["string"], (shell, scope) => {
      if (lookPath(source, "chezmoi") !== "")
        return output(["chezmoi", "completion", shell], scope);
      throw new DotError(
        "unsupported",
        "`completion` gives chezmoi's own completion script, and chezmoi is not on PATH",
        "install chezmoi, or list this file in .chezmoiignore",
      );
    }),
  };
}

function asksForSecret(words: Words): boolean {
  return readsPasswordManager(words.join(" "));
}

function plainOutput(source: SourceDirectory, words: Words): string {
  const result = runProgram(source, words);
  const failure = checkCommandResult("output", words.join(" "), result);
  if (failure !== undefined) throw commandFailed(words, failure);
  return fromBytes(result.stdout);
}

function secretOutput(source: SourceDirectory, words: Words): string {
  const text = readSecret(source, words, () => runForSecret(source, words));
  noteSecret(shownCommand(words), text);
  return text;
}

function succeeds(source: SourceDirectory, words: Words): boolean {
  if (!asksForSecret(words)) return runProgram(source, words).status === 0;
  const fetch = (): Buffer => Buffer.from(`${runProgram(source, words, { mayAsk: true }).status}`);
  return readSecret(source, ["exec", ...words], fetch) === "0";
}
