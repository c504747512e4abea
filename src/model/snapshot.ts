import type { Part } from "./part.js";
import type { Path } from "./paths.js";

/** What stands at a path at one moment. */
export type Snapshot =
  | { readonly kind: "absent"; readonly part?: Part | undefined }
  | FileSnapshot
  | SymlinkSnapshot
  | { readonly kind: "directory"; readonly mode: number }
  /** A socket, FIFO or device: never opened, never replaced. */
  | { readonly kind: "special" };

/** The two kinds that dot manages. A symlink's content is its text. */
export type Content = FileSnapshot | SymlinkSnapshot;

export interface Fingerprint {
  readonly kind: Content["kind"];
  /** xxHash64, as 16 hex digits. */
  readonly hash: string;
  readonly size: number;
}

export interface FileSnapshot extends Fingerprint {
  readonly kind: "file";
  readonly mode: number;
  /** Where the bytes are: in a file, in memory, or in the ledger's blob with this id. */
  readonly data: Path | Buffer | number;
  /** The other name of a hard link. */
  readonly hardlinkTo?: Path | undefined;
  /** Set where this is only a part of the file. An effect that replaces it leaves the rest alone. */
  readonly part?: Part | undefined;
  /** Recorded only when dot runs as root, since no other user could restore it. */
  readonly owner?: Owner | undefined;
}

export interface SymlinkSnapshot extends Fingerprint {
  readonly kind: "symlink";
  readonly to: string;
}

export interface Owner {
  readonly uid: number;
  readonly gid: number;
}

export const ABSENT: Snapshot = { kind: "absent" };

export function isContent(snapshot: Snapshot): snapshot is Content {
  return snapshot.kind === "file" || snapshot.kind === "symlink";
}

export function sameContent(a: Snapshot | Fingerprint, b: Snapshot | Fingerprint): boolean {
  if (a.kind !== "file" && a.kind !== "symlink") return false;
  return b.kind === a.kind && a.hash === b.hash && a.size === b.size;
}

/** The same kind, content and permissions. */
export function sameSnapshot(a: Snapshot, b: Snapshot): boolean {
  return a.kind === b.kind && modeOf(a) === modeOf(b) && (!isContent(a) || sameContent(a, b));
}

export function modeOf(snapshot: Snapshot): number | null {
  return snapshot.kind === "file" || snapshot.kind === "directory" ? snapshot.mode : null;
}

export function partOf(snapshot: Snapshot): Part | undefined {
  return snapshot.kind === "file" || snapshot.kind === "absent" ? snapshot.part : undefined;
}

/** The same bytes as a separate, whole file, without a hard link or an owner. */
export function asCopy(content: Content, mode?: number): Content {
  if (content.kind === "symlink") return content;
  const { hash, size, data } = content;
  return { kind: "file", hash, size, data, mode: mode ?? content.mode };
}
