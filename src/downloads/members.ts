import { DotError } from "../model/errors.js";
import type { Chunks } from "../system/streamed-files.js";

/** A member with content. A symlink's content is its text. */
export interface DataMember {
  readonly kind: "file" | "executable" | "symlink";
  readonly name: string;
  readonly size: number;
}

/** One item of an archive or of a git tree, under the name that it has there. */
export type Member = (
  | DataMember
  | { readonly kind: "hardlink"; readonly name: string; readonly to: string }
  | { readonly kind: "directory" | "special" | "submodule"; readonly name: string }
) & {
  readonly mode?: number;
  /** The name's own bytes as text, where `name` is an interpretation of them. */
  readonly rawName?: string;
};

/** An archive or a git tree. It is read twice, so that nothing of a refused one is written. */
export interface MemberSource {
  readonly isZip?: boolean;
  list(): AsyncIterable<Member>;
  /** The content of each listed member, in the same order. The caller may leave one unread. */
  contents(): AsyncIterable<Chunks>;
}

/** `a` and `a/b` for `a/b/c`. */
export function directoriesAbove(name: string): string[] {
  return [...name.matchAll(/\//g)].map(({ index }) => name.slice(0, index));
}

/** Whether text was decoded from bytes that are not UTF-8, which leaves a replacement character. */
export function isMisencoded(text: string): boolean {
  return text.includes("\ufffd");
}

/** A name from an archive, made safe to print. */
export function quoteName(name: string): string {
  const short = name.length > 200 ? `${name.slice(0, 200)}…` : name;
  return `"${short.replace(/\p{Cc}/gu, "?")}"`;
}

export function refusedMember(name: string, reason: string): DotError {
  return new DotError(
    "bad-archive",
    `its member ${quoteName(name)} ${reason}`,
    "nothing of it was kept; use another download, or tell its publisher",
  );
}
