import { confine, lstat, realPath } from "../../disk/read.js";
import { findManifest } from "../../layouts/manifests.js";
import type { Entry } from "../../model/entry.js";
import { DotError } from "../../model/errors.js";
import type { Path } from "../../model/paths.js";
import type { Repo } from "../../model/repo.js";
import { shellPath } from "../../model/shell-word.js";
import { type Applied, type ApplyOptions, apply } from "../apply/apply.js";
import { findRepo } from "../session/repos.js";
import type { Session } from "../session/session.js";
import { notManaged, resolveTarget } from "../session/spelling.js";
import { Wanted } from "../session/wanted.js";
import { type Editor, editInPlace, editOutput, followingLink } from "./source.js";

export interface EditOptions extends Pick<ApplyOptions, "repo" | "actions" | "ask"> {
  /** A target as the user typed it. Without one, the manifest is edited. */
  readonly file: string | undefined;
  readonly editor: Editor;
}

const UNCHANGED: Applied = { operation: null, changes: [], skipped: [], conflicts: [] };

/** Opens what a target comes from, then applies it. One `undo` takes back the edit and its effect. */
export async function edit(session: Session, options: EditOptions): Promise<Applied> {
  const { file, editor, actions, ask } = options;
  if (file === undefined) {
    return editManifest(
      session,
      findRepo(session, options.repo ?? session.repos[0]?.name),
      options,
    );
  }
  const wanted = await Wanted.read(session);
  const { target, source, origin, repo: name } = entryNamed(session, wanted, file, options.repo);
  const repo = findRepo(session, name);
  // Any of these may have the file as a fragment.
  const joined = [...wanted.entries.values()].filter((each) => each.origin.type === "concat");
  const applying = { actions, ask, paths: [target, ...joined.map((each) => each.target)] };

  if (origin.type === "concat" || (origin.type === "generated" && origin.by !== "template")) {
    if (session.dryRun) return planned(source ?? target);
    if (wanted.entries.get(target)?.repo !== name) {
      throw new DotError("shadowed", `another repo wins ${target}`, "edit it without --repo");
    }
    const change = await editOutput(session, wanted, target, editor);
    return change ? apply(session, { ...applying, first: [change], only: () => false }) : UNCHANGED;
  }
  if (source === null) return editManifest(session, repo, options);
  if (!lstat(source)?.isFile()) throw notAFile(target);
  if (session.dryRun) return planned(source);
  return editInPlace(session, confine(source, repo.path), editor, async (change) =>
    apply(session, {
      ...applying,
      first: change ? await followingLink(session, target, change) : [],
      only: ({ path, state }) => path === target || (change !== undefined && state === "outdated"),
    }),
  );
}

async function editManifest(
  session: Session,
  repo: Repo,
  { editor, actions, ask }: EditOptions,
): Promise<Applied> {
  const wanted = await Wanted.read(session).catch(() => undefined);
  const lost = wanted?.lost.find((each) => each.repo.name === repo.name);
  if (lost) throw DotError.from(lost.problem);
  const manifest =
    wanted?.open.find((each) => each.repo.name === repo.name)?.reading.manifest ??
    findManifest(repo);
  if (!manifest)
    throw new DotError(
      "no-manifest",
      `the repo ${repo.name} has no manifest`,
      "name a file to edit",
    );
  if (session.dryRun) return planned(manifest);
  // Leaving the editor without a change is no request to apply a whole repo.
  return editInPlace(session, realPath(manifest), editor, async (change) =>
    change ? apply(session, { actions, ask, repo: repo.name, first: [change] }) : UNCHANGED,
  );
}

function entryNamed(
  session: Session,
  wanted: Wanted,
  typed: string,
  repo: string | undefined,
): Entry {
  const path = resolveTarget(session, wanted, typed);
  const name = repo === undefined ? undefined : findRepo(session, repo).name;
  const layers = [wanted.entries.get(path), ...(wanted.shadowed.get(path) ?? [])];
  const entry = layers.find((each) => each && (name === undefined || each.repo === name));
  if (entry) return entry;
  const doubt = wanted.doubtAbout(path);
  if (doubt) throw DotError.from(doubt);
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
