import type { Path } from "../../../model/paths.js";
import { expand } from "../../../system/home.js";
import { lstat, readLink } from "../../../system/read.js";
import { readChunks } from "../../../system/streamed-files.js";
import type { ChezmoiRepo } from "../chezmoi-repo.js";
import type { ChezmoiState } from "../state-file.js";
import { stateFile } from "../steps.js";
import { sha256Of } from "./sha256.js";

/** Tells from chezmoi's state file whether a target holds what chezmoi last wrote to it. */
export function uneditedTest(chezmoi: ChezmoiRepo): (target: Path) => Promise<boolean> {
  let state: Promise<ChezmoiState> | undefined;
  return async (target) => {
    state ??= import("../state-file.js").then((it) => it.readChezmoiState(stateFile(chezmoi)));
    try {
      const written = (await state).lastWrittenTo(expand(target));
      return written !== undefined && written === hashAt(target);
    } catch {
      // What cannot be told stays a conflict, which overwrites nothing.
      return false;
    }
  };
}

function hashAt(target: Path): string | undefined {
  const stats = lstat(target);
  if (stats?.isSymbolicLink()) return sha256Of([Buffer.from(readLink(target))]);
  return stats?.isFile() ? sha256Of(readChunks(target)) : undefined;
}
