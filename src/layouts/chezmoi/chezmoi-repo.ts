import type { Notes } from "../notes.js";
import type { Encryption } from "./encryption.js";
import type { SourceDirectory } from "./source-directory.js";
import type { ChezmoiState } from "./state-file.js";
import type { Templates } from "./templates.js";
import type { SourceTree } from "./tree.js";

/** A chezmoi repo whose sources have been listed. */
export interface ChezmoiRepo extends SourceDirectory {
  readonly templates: Templates;
  readonly encryption: Encryption;
  readonly tree: SourceTree;
  readonly notes: Notes;
  /** What chezmoi has noted about its own runs on this host. */
  state(): Promise<ChezmoiState>;
}
