export type MergeSide = "ours" | "theirs";

/**
 * Merges one file by its structure; undefined if the two sides conflict and neither is preferred.
 */
export type FileMerger = (
  base: Buffer,
  ours: Buffer,
  theirs: Buffer,
  prefer?: MergeSide,
) => Buffer | undefined | Promise<Buffer | undefined>;
