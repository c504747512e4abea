import { DotError } from "../../../model/errors.js";

/** Thrown by `abortEmpty`. It reaches the user only where a template cannot give nothing. */
export class AbortedTemplate extends DotError {
  constructor() {
    super("template", "the template calls `abortEmpty` on this host", "change it with `dot edit`");
  }
}

export function emptyIfAborted(error: unknown): Buffer {
  if (error instanceof AbortedTemplate) return Buffer.alloc(0);
  throw error;
}
