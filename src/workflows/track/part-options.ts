import type { TrackPlanBuilder } from "../../engine/plan/track/builder.js";
import { cannotHold } from "../../layouts/errors.js";
import type { PartOptions } from "../../layouts/repo-editor.js";
import { DotError } from "../../model/errors.js";
import type { FormatName } from "../../model/part.js";
import type { Path } from "../../model/paths.js";
import { isDirectory, readBytes } from "../../system/read.js";
import type { TrackItem } from "./item.js";

export interface PartFlags {
  readonly keys?: readonly string[] | undefined;
  readonly block?: boolean | undefined;
  readonly createOnly?: boolean | undefined;
  readonly format?: FormatName | undefined;
}

/** The part that the flags ask for. Throws if the repo or the path cannot have it. */
export function askedPart(
  builder: TrackPlanBuilder,
  name: string,
  path: Path,
  flags: PartFlags,
): PartOptions | undefined {
  const { keys, block, createOnly, format } = flags;
  const part = keys ? "keys" : block ? "block" : undefined;
  if (!(part || createOnly || format)) return undefined;
  const { repo, layout } = builder.open(name);
  const isStored = layout.storesParts === "all" || (layout.storesParts && !part && !format);
  if (!isStored) throw cannotHold(repo, "a part of a file");
  if (part && isDirectory(path)) {
    throw new DotError("usage", `${path} is a directory`, "--key and --block take a file");
  }
  return { part, createOnly, format };
}

/** The part for a new file that its program rewrites. A file that is linked, or does not parse, is tracked whole. */
export async function partForApp(
  builder: TrackPlanBuilder,
  name: string,
  path: Path,
  { rewritten }: TrackItem,
  isLinked: () => boolean,
): Promise<PartOptions> {
  if (!rewritten || builder.open(name).layout.storesParts !== "all") return {};
  const isNew =
    !builder.wanted.entries.has(path) && builder.context.inspector.snapshot(path).kind === "file";
  if (!isNew || isLinked()) return {};
  const { guessFormat, loadFormat } = await import("../../formats/parts/formats.js");
  const { format, localKeys } = rewritten;
  if (!(await loadFormat(format, path)).tryRead(readBytes(path))) return {};
  const local = localKeys.length > 0 ? `, and each host keeps its own ${localKeys.join(", ")}` : "";
  builder.noteOnce(`${path} is compared by its keys${local}`);
  return { compare: "keys", localKeys, format: guessFormat(path) ? undefined : format };
}
