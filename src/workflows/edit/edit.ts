import type { Context } from "../../engine/context.js";
import { notManaged, resolveTarget } from "../../engine/resolve-path.js";
import { findRepo, openRepoNamed, selectedRepoName } from "../../engine/wanted/open-repos.js";
import { Wanted } from "../../engine/wanted/wanted.js";
import { manifestPlaces } from "../../layouts/read-repo.js";
import { loadLayout } from "../../layouts/registry.js";
import type { Entry } from "../../model/entry.js";
import { DotError } from "../../model/errors.js";
import type { Path } from "../../model/paths.js";
import { type Change, joinResults, NO_CHANGES } from "../../model/plan.js";
import { type Repo, sourceRoot } from "../../model/repo.js";
import { shellPath } from "../../model/shell-word.js";
import { lstat, realPath, requireInsideRepo, stat } from "../../system/read.js";
import { type Applied, type ApplyOptions, apply } from "../apply/apply.js";
import { type Editor, editHiddenText, editInPlace, editOutput, withLinkedBase } from "./source.js";

export interface EditOptions
  extends Pick<ApplyOptions, "repo" | "actions" | "ask" | "showsConflicts"> {
  /** A target as the user typed it. Without one, the manifest is edited. */
  readonly file: string | undefined;
  readonly editor: Editor;
}

const UNCHANGED: Applied = { ...NO_CHANGES, conflicts: [] };

/**
 * Opens a target's source in the editor, then applies it. One `undo` takes back the edit and its
 * effect.
 */
export async function edit(context: Context, options: EditOptions): Promise<Applied> {
  const { file: typed, editor, actions, ask, showsConflicts } = options;
  if (typed === undefined) {
    return editManifest(
      context,
      findRepo(context, options.repo ?? context.repos[0]?.name),
      options,
    );
  }
  const wanted = await Wanted.read(context);
  const { target, source, origin, repo: name } = entryNamed(context, wanted, typed, options.repo);
  const repo = findRepo(context, name);
  // Any of these may have the file as a fragment.
  const joined = [...wanted.entries.values()].filter((each) => each.origin.type === "concat");
  const applying = {
    actions,
    ask,
    showsConflicts,
    paths: [target, ...joined.map((each) => each.target)],
  };

  const hidden = origin.type === "generated" ? origin.template : undefined;
  if (
    !hidden &&
    (origin.type === "concat" || (origin.type === "generated" && origin.by !== "template"))
  ) {
    if (context.dryRun) return planned(source ?? target);
    if (wanted.entries.get(target)?.repo !== name) {
      throw new DotError("shadowed", `another repo wins ${target}`, "edit it without --repo");
    }
    const change = await editOutput(context, wanted, target, editor);
    return change ? apply(context, { ...applying, first: [change], only: () => false }) : UNCHANGED;
  }
  if (source === null) return editManifest(context, repo, options);
  if (!lstat(source)?.isFile()) throw notAFile(target);
  if (context.dryRun) return planned(source);
  const proceed = async (change: Change | undefined): Promise<Applied> =>
    apply(context, {
      ...applying,
      first: change ? await withLinkedBase(context, target, change) : [],
      // A target that is its own source has the edit already.
      only: ({ path, state }) =>
        (path === target && source !== target) || (change !== undefined && state === "outdated"),
    });
  const file = requireInsideRepo(source, sourceRoot(repo));
  if (!hidden) return editInPlace(context, file, editor, proceed);
  const saved = await editHiddenText(context, source, hidden, editor);
  const applied = await proceed(undefined);
  return { ...applied, ...joinResults([saved, applied]) };
}

async function editManifest(
  context: Context,
  repo: Repo,
  { editor, actions, ask, showsConflicts }: EditOptions,
): Promise<Applied> {
  const wanted = await Wanted.read(context).catch(() => undefined);
  const lost = wanted?.lost.find((each) => each.repo.name === repo.name);
  if (lost) throw DotError.from(lost.problem);
  const manifest =
    openRepoNamed(wanted?.open ?? [], repo.name)?.contents.manifest ??
    repo.config ??
    manifestPlaces(await loadLayout(repo.layout), repo).find((path) => stat(path));
  if (!manifest)
    throw new DotError(
      "no-manifest",
      `the repo ${repo.name} has no manifest`,
      "name a file to edit",
    );
  if (context.dryRun) return planned(manifest);
  // If the user leaves the editor without a change, nothing is applied.
  return editInPlace(context, realPath(manifest), editor, async (change) =>
    change
      ? apply(context, { actions, ask, showsConflicts, repo: repo.name, first: [change] })
      : UNCHANGED,
  );
}

function entryNamed(
  context: Context,
  wanted: Wanted,
  typed: string,
  repo: string | undefined,
): Entry {
  const path = resolveTarget(context, wanted, typed);
  const name = selectedRepoName(context, repo);
  const entry = wanted.layersOf(path).find((each) => name === undefined || each.repo === name);
  if (entry) return entry;
  const unknown = wanted.unknownReason(path);
  if (unknown) throw DotError.from(unknown);
  throw wanted.directories.has(path) ? notAFile(path) : notManaged(path);
}

function notAFile(path: Path): DotError {
  return new DotError(
    "not-a-file",
    `${path} does not come from one regular file`,
    `\`dot list ${shellPath(path)}\` shows what is managed there`,
  );
}

function planned(path: Path): Applied {
  return { ...UNCHANGED, changes: [{ path, action: "edit" }] };
}
