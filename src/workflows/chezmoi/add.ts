import type { Context } from "../../engine/context.js";
import { resolveTypedPath } from "../../engine/resolve-path.js";
import type { ListedTarget } from "../../layouts/tool-view.js";
import { DotError } from "../../model/errors.js";
import type { Finding } from "../../model/finding.js";
import { ancestorsOf, isWithin } from "../../model/paths.js";
import type { Result } from "../../model/plan.js";
import { shellPath } from "../../model/shell-word.js";
import { lstat } from "../../system/read.js";
import { save } from "../save/save.js";
import { type TrackFlags, track } from "../track/track.js";
import { findTargets, readListing } from "./listing.js";
import type { Viewed } from "./repo.js";
import { typeFilter } from "./type-filter.js";
import type { VerifyOptions } from "./verify.js";

export interface AddOptions extends TrackFlags {
  readonly recursive: boolean;
}

export interface ReAddOptions extends VerifyOptions, Pick<TrackFlags, "force" | "allowSecret"> {}

/** As chezmoi does, it takes this host's file whichever side has changed, unless that would change a template. */
export async function add(
  context: Context,
  { repo, view }: Viewed,
  typed: readonly string[],
  options: AddOptions,
): Promise<Result> {
  const paths = typed.map(resolveTypedPath);
  const directory = options.recursive ? undefined : paths.find((it) => lstat(it)?.isDirectory());
  if (directory) {
    const hint = "name the files that you want; their directories come with them";
    throw new DotError("unsupported", `dot adds ${directory} only with all that it holds`, hint);
  }
  const holdsTemplate = (await view.list()).targets.some(
    (it) => isTemplate(it) && paths.some((path) => isWithin(it.target, path)),
  );
  const flags = { repo: repo.name, force: options.force || !holdsTemplate, everything: true };
  return track(
    context,
    typed.map((path) => ({ path })),
    { ...options, ...flags },
  );
}

/** Saves the edits of files that are no templates, and what has come or gone in exact directories. */
export async function reAdd(
  context: Context,
  viewed: Viewed,
  options: ReAddOptions,
): Promise<Result> {
  const { paths = [], recursive, force, allowSecret } = options;
  const passes = typeFilter(options);
  const listing = await readListing(context, viewed);
  const { targets } = listing;
  const named = findTargets(context, viewed, listing, paths).map(({ target }) => target);
  const isInExact = ({ path }: Finding): boolean =>
    ancestorsOf(path)
      .map((it) => targets.get(it))
      .find((it) => it && !it.isImplied)?.isExact === true;
  const only = (finding: Finding): boolean => {
    const { path, state } = finding;
    if (state === "outdated") return false;
    if (!recursive && named.length > 0 && !named.includes(path)) return false;
    if (state === "orphan")
      return isInExact(finding) && passes({ sourceTypes: ["files"], targetTypes: ["files"] });
    const listed = targets.get(path);
    if (!listed?.isWhole || !passes(listed)) return false;
    if (!isTemplate(listed)) return state !== "missing" || isInExact(finding);
    if (state === "modified")
      context.reporter.note(
        `\`dot save ${shellPath(path)}\` carries that file's edit into its template`,
      );
    return false;
  };
  return save(context, {
    paths: named,
    repo: viewed.repo.name,
    allowSecret,
    orphans: true,
    only,
    dropsMissing: true,
    // Without a base, dot cannot tell which side has changed, and the user has just said so.
    overwrites: ({ state, base }) => state === "conflict" && (force || !base),
  });
}

function isTemplate({ sourceTypes }: ListedTarget): boolean {
  return sourceTypes.includes("templates");
}
