import type { DroppedKey, Part } from "../../model/part.js";

/** The three versions of a part, in the form of its source. Equal parts have equal bytes. */
export interface PartSides {
  /** Undefined if the target has nothing of the part. */
  readonly actual: Buffer | undefined;
  readonly agreed: Buffer | undefined;
  /** The names of the keys in which the target differs from what is wanted. */
  readonly differing: readonly string[];
  readonly leftovers?: Leftovers | undefined;
}

/** The keys that the repo has dropped, and the target still has. */
export interface Leftovers {
  readonly keys: readonly DroppedKey[];
  /** What is wanted, with those keys as the target has them. */
  readonly bytes: Buffer;
  readonly isEdited: boolean;
}

/** What the ledger knows of a part. */
export interface PartBase {
  readonly bytes: Buffer;
  readonly part: Part | undefined;
}

/** One way to manage only a part of a file. Its methods throw for a text that does not parse. */
export interface ManagedPart {
  compare(target: Buffer, wanted: Buffer, base: PartBase | undefined): PartSides;
  /**
   * The target with the change from `before` to `after`; undefined if nothing is left of it. Those
   * two are versions of the part, or of the whole file.
   */
  change(target: Buffer, before: Buffer | undefined, after: Buffer | undefined): Buffer | undefined;
  /** Whether the target is as `before` in all that this change touches. */
  fits(target: Buffer, before: Buffer | undefined, after: Buffer | undefined): boolean;
}
