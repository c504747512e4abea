/** Text that is not valid in its format. */
export class FormatError extends Error {
  constructor(
    readonly reason: string,
    readonly line: number,
  ) {
    super(`line ${line} of the data: ${reason}`);
  }

  static at(text: string, offset: number, reason: string): FormatError {
    return new FormatError(reason, text.slice(0, offset).split("\n").length);
  }
}

/** Deeper data could exhaust the stack of a reader or a writer. */
export const MAX_DEPTH = 200;

export const TOO_DEEP = `it is nested deeper than the limit of ${MAX_DEPTH} levels`;
