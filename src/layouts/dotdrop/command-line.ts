import { DotError } from "../../model/errors.js";

const WORD = /(?:'[^']*'|"(?:\\.|[^"\\])*"|\\.|[^\s'"\\])+/gs;
const QUOTED = /'([^']*)'|"((?:\\.|[^"\\])*)"|\\(.)/gs;

/** Splits a call such as `log "two words"` as Python's `shlex` does. */
export function splitWords(call: string): string[] {
  if (call.replace(WORD, "").trim() !== "") {
    throw new DotError("bad-action", `a quote is left open in: ${call}`, "close the quote");
  }
  return (call.match(WORD) ?? []).map((word) =>
    word.replace(
      QUOTED,
      (_, single?: string, double?: string, escaped?: string) =>
        single ?? double?.replace(/\\(["\\])/g, "$1") ?? escaped ?? "",
    ),
  );
}

/** Puts arguments into `{0}` and `{}` as Python's `str.format` does: unquoted. */
export function fillIn(command: string, args: readonly string[]): string {
  let next = 0;
  return command.replace(/\{\{|\}\}|\{([^{}]*)\}/g, (token, field?: string) => {
    if (field === undefined) return token.slice(1);
    const argument = /^\d*$/.test(field) ? args[field === "" ? next++ : Number(field)] : undefined;
    if (argument !== undefined) return argument;
    throw new DotError(
      "bad-action",
      `no argument for ${token} in: ${command}`,
      `pass that argument, or write {${token}} for plain braces`,
    );
  });
}

export function quote(word: string): string {
  return `'${word.replaceAll("'", "'\\''")}'`;
}
