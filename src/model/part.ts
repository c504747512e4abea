export const FORMAT_NAMES = ["json", "toml", "yaml", "ini", "gitconfig"] as const;
export type FormatName = (typeof FORMAT_NAMES)[number];

/**
 * Which part of a target dot manages. For such a target, wanted, base, actual and every version
 * hold that part alone. It is plain data, because bases and the journal store it.
 */
export type Part =
  | KeysPart
  /** The marked blocks that the repos ask for. */
  | { readonly type: "blocks"; readonly dropped?: readonly DroppedKey[] | undefined }
  /** All but the lines that match one of these regular expressions. */
  | { readonly type: "volatile"; readonly patterns: readonly string[] }
  /** Only that the file exists. */
  | { readonly type: "create-only" }
  /** Whatever a script of the repo changes in it. Each side is then the whole file. */
  | { readonly type: "scripted" };

export interface KeysPart {
  readonly type: "keys";
  /** The keys that the source has; every key; or every byte. The last two leave out `local`. */
  readonly owns: "some" | "all" | "bytes";
  /** The keys that stay as each host has them, as they are typed. */
  readonly local: readonly string[];
  /** Undefined until it has been guessed. */
  readonly format: FormatName | undefined;
  readonly dropped?: readonly DroppedKey[] | undefined;
}

/** A key or block that the repo has dropped, and the target still has. */
export interface DroppedKey {
  readonly path: readonly string[];
  /** The hash of the value that the repo last had. */
  readonly hash: string;
}

/** Whether most of the target belongs to others. */
export function isSmallPart(part: Part | undefined): boolean {
  return part?.type === "blocks" || (part?.type === "keys" && part.owns === "some");
}

export function droppedKeys(part: Part | undefined): readonly DroppedKey[] {
  return (part && "dropped" in part && part.dropped) || [];
}

export function withDropped(part: Part, dropped: readonly DroppedKey[]): Part {
  if (part.type !== "keys" && part.type !== "blocks") return part;
  return { ...part, dropped: dropped.length > 0 ? dropped : undefined };
}

export function samePart(a: Part | undefined, b: Part | undefined): boolean {
  return a === b || JSON.stringify(a) === JSON.stringify(b);
}
