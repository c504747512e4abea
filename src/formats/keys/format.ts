/** The names that lead from the top of a file to one setting. A name may itself hold dots. */
export type KeyPath = readonly string[];

/** One value that holds no further keys: a scalar, a whole list, or an empty mapping. */
export interface Setting {
  readonly path: KeyPath;
  /** The same text for all spellings of one value. An empty mapping has `EMPTY_MAPPING`. */
  readonly value: string;
  /** The value as the file has it. */
  readonly written: string;
}

export const EMPTY_MAPPING = "{}";

/** A format of settings files. Its texts have no BOM, and the empty text has no settings. */
export interface KeyFormat {
  /** The settings, in the file's order, each path once. Throws a `FormatError`. */
  read(text: string): Setting[];
  /**
   * `target` with these settings as `from` has them, in `from`'s spelling; one that `from` lacks is
   * removed. No other byte changes. Throws a `FormatError`.
   */
  copy(target: string, from: string, paths: readonly KeyPath[]): string;
}

/** A text that does not parse, or that cannot be edited in place. */
export class FormatError extends Error {
  constructor(
    message: string,
    /** Counted from 1. */
    readonly line: number,
  ) {
    super(message);
  }
}
