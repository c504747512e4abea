import type { Context } from "../../engine/context.js";
import { resolveTypedPath } from "../../engine/resolve-path.js";
import { DotError } from "../../model/errors.js";
import { isWithin, type Path } from "../../model/paths.js";
import { shellPath } from "../../model/shell-word.js";
import { lstat, realLocation } from "../../system/read.js";
import { findTargets, readListing } from "./listing.js";
import type { Viewed } from "./repo.js";

/** What the repo asks the targets to hold, one after the other. Secrets are fetched. */
export function cat(context: Context, viewed: Viewed, typed: readonly string[]): Promise<Buffer> {
  return context.secretCache.whileFetching(async () => {
    const targets = findTargets(context, viewed, await readListing(context, viewed), typed);
    const contents: Buffer[] = [];
    for (const { target, read } of targets) {
      if (read) contents.push(await read());
      else throw nothingToPrint(viewed, target);
    }
    return Buffer.concat(contents);
  });
}

function nothingToPrint({ wanted }: Viewed, target: Path): DotError {
  const origin = wanted.entries.get(target)?.origin;
  if (origin?.type === "unknown") return DotError.from(origin.problem);
  const hint = `\`dot managed ${shellPath(target)}\` lists what the repo has there`;
  return new DotError("not-a-file", `${target} is no file, link or script of the repo`, hint);
}

export async function sourcePaths(
  context: Context,
  viewed: Viewed,
  typed: readonly string[],
): Promise<Path[]> {
  const listing = await readListing(context, viewed);
  return findTargets(context, viewed, listing, typed).map(({ target, source, isImplied }) => {
    if (!isImplied) return source;
    throw new DotError(
      "no-source",
      `${target} has no source of its own`,
      "`dot cd` opens the repo",
    );
  });
}

export function targetPaths({ view }: Pick<Viewed, "view">, typed: readonly string[]): Path[] {
  return typed.map((word) => {
    const source = realLocation(resolveTypedPath(word));
    if (lstat(source) && isWithin(source, view.root)) return view.targetOf(source);
    const hint = `name a file or directory below ${view.root}`;
    throw new DotError("no-source", `${source} is no source of the repo`, hint);
  });
}
