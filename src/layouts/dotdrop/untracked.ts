import * as v from "valibot";
import { stringify } from "yaml";
import type { SourceEdit } from "../../model/entry.js";
import { joinPath, type Path } from "../../model/paths.js";
import { toPath } from "../../system/home.js";
import { stat } from "../../system/read.js";
import type { Loader } from "./file-loader.js";

const UntrackedSchema = v.nullish(v.object({ untracked: v.nullish(v.array(v.string()), []) }), {});

const HEADING = "# Targets that dot has let go of. Every host keeps its own file.\n";

/**
 * The list of untracked files. dotdrop's config has no key for it, so it is a file beside the
 * config.
 */
export function untrackedFile({ directory }: Loader): Path {
  return joinPath(directory, ".dot-untracked.yaml");
}

export async function readUntracked(loader: Loader): Promise<Path[]> {
  const path = untrackedFile(loader);
  if (!stat(path)) return [];
  return (await loader.open(path))
    .check(UntrackedSchema)
    .untracked.map((line) => toPath(line, "~"));
}

export function writeUntracked(loader: Loader, untracked: readonly Path[]): SourceEdit {
  const text = HEADING + stringify({ untracked: untracked.toSorted() }, { lineWidth: 0 });
  return { path: untrackedFile(loader), bytes: untracked.length > 0 ? Buffer.from(text) : null };
}
