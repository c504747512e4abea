import { DotError } from "../../model/errors.js";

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
