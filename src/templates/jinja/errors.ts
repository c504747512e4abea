import { DotError, toProblem } from "../../model/errors.js";
import { maskValues } from "../../secrets/known-values.js";

/**
 * A mistake in a template. The code that throws it does not know the file, and perhaps not the
 * line.
 */
export class TemplateError extends DotError {
  constructor(
    message: string,
    hint = "correct the template",
    readonly line?: number,
  ) {
    super("template", message, hint);
  }
}

export function stepLimitError(): TemplateError {
  return new TemplateError(
    "the template does not come to an end",
    "look for a loop, macro or include that repeats without end",
  );
}

export function outOfMemoryError(): TemplateError {
  return new TemplateError(
    "rendering was aborted, most likely for lack of memory",
    "look for a loop that writes too much, or give dot more memory",
  );
}

/** The error as the user should see it, with the place in front. */
export function locate(error: unknown, name: string, line?: number, unnumbered = false): DotError {
  const { code, message, hint } = toProblem(error);
  const at = (error instanceof TemplateError ? error.line : undefined) ?? line;
  const place = at === undefined || unnumbered ? name : `${name}, line ${at}`;
  // A string that is too long, or nesting that is too deep for JavaScript, is a mistake in the
  // template too.
  return error instanceof RangeError
    ? new DotError("template", `${place}: a value or an expression is too large`, "simplify it")
    : new DotError(code, `${place}: ${maskValues(message)}`, hint);
}

export function notDefined(written: string, meant?: string): TemplateError {
  // All of `env` shares one hint, since a new clone most often lacks the whole `.env`.
  if (/^env(?:\.\w+|\[[^\]]+\])$/.test(written)) {
    const hint = "set it in the environment, or as NAME=value in the repo's .env file";
    return new TemplateError(`${written} is not defined`, hint);
  }
  const hint = meant
    ? `did you mean "${meant}"?`
    : `define it, as with \`dot vars set\`, or write \`${written} | default("…")\``;
  return new TemplateError(`${written} is not defined`, hint);
}
