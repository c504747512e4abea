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

/** For a layout in which a name holds settings, so that one source has several names over time. */
export interface SourceNaming {
  /** The same text for all names of one file, or of one directory. */
  identify(name: string, isDirectory: boolean): string;
  /** The name with the changes that both sides have made to its settings. */
  merge(base: string | undefined, ours: string, theirs: string, isDirectory: boolean): string;
}
