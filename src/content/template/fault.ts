import { DotError, problemOf } from "../../model/errors.js";
import { maskValues } from "../secrets-values.js";

/** A mistake in a template, found where its file, and perhaps its line, is not known. */
export class TemplateFault extends DotError {
  constructor(
    message: string,
    hint = "correct the template",
    readonly line?: number,
  ) {
    super("template", message, hint);
  }
}

export function endless(): TemplateFault {
  return new TemplateFault(
    "the template does not come to an end",
    "look for a loop, macro or include that repeats without end",
  );
}

export function exhausted(): TemplateFault {
  return new TemplateFault(
    "rendering was aborted, most likely for lack of memory",
    "look for a loop that writes too much, or give dot more memory",
  );
}

/** The error as the user should see it, with the place in front. */
export function locate(error: unknown, name: string, line?: number, unnumbered = false): DotError {
  const { code, message, hint } = problemOf(error);
  const at = (error instanceof TemplateFault ? error.line : undefined) ?? line;
  const place = at === undefined || unnumbered ? name : `${name}, line ${at}`;
  // A string too long or nesting too deep for JavaScript is the template's doing too.
  return error instanceof RangeError
    ? new DotError("template", `${place}: a value or an expression is too large`, "simplify it")
    : new DotError(code, `${place}: ${maskValues(message)}`, hint);
}

export function notDefined(written: string, meant?: string): TemplateFault {
  // One hint for them all, since it is most often the whole `.env` that a new clone lacks.
  if (/^env(?:\.\w+|\[[^\]]+\])$/.test(written)) {
    const hint = "set it in the environment, or as NAME=value in the repo's .env file";
    return new TemplateFault(`${written} is not defined`, hint);
  }
  const hint = meant
    ? `did you mean "${meant}"?`
    : `define it, or write \`${written} | default("…")\``;
  return new TemplateFault(`${written} is not defined`, hint);
}
