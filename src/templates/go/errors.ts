/** A mistake in a template. The renderer adds the template's name and the line. */
export class GoTemplateError extends Error {
  constructor(
    message: string,
    readonly hint = "correct the template",
    /** Where it is in the text, if the renderer cannot know. */
    readonly at?: number,
  ) {
    super(message);
  }
}

export function syntaxError(message: string, at: number): GoTemplateError {
  return new GoTemplateError(message, "correct the template's syntax", at);
}
