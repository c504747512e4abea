import * as v from "valibot";
import { stringify } from "yaml";
import { toPath } from "../../disk/home.js";
import { stat } from "../../disk/read.js";
import type { SourceEdit } from "../../model/entry.js";
import { joinPath, type Path } from "../../model/paths.js";
import type { Loader } from "./loader.js";

const UntrackedSchema = v.nullish(v.object({ untracked: v.nullish(v.array(v.string()), []) }), {});

const HEADING = "# Targets that dot has let go of. Every host keeps its own file.\n";

/** dotdrop's config has no key for this, so the list is a file beside it. */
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
