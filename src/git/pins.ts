import type { Path } from "../model/paths.js";
import { dotFile } from "./locate.js";
import { readNote, writeNote } from "./notes.js";

// A submodule that is not at the commit which its parent pins was either moved by the user, or
// left behind when the pin moved. Only the first may be committed, and this note tells them apart.

/** Whether a submodule is still at the commit where it last agreed with its parent. */
export function isAtLastPin(submodule: Path, head: string): boolean {
  return readNote<string>(dotFile(submodule, "pin")) === head;
}

export function notePin(submodule: Path, commit: string): void {
  if (!isAtLastPin(submodule, commit)) writeNote(dotFile(submodule, "pin"), commit);
}
