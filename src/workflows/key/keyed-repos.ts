import type { Context } from "../../engine/context.js";
import { findRepo, type OpenRepo, selectedRepoName } from "../../engine/wanted/open-repos.js";
import { Wanted } from "../../engine/wanted/wanted.js";
import type { RepoEditor } from "../../layouts/repo-editor.js";
import { DotError } from "../../model/errors.js";
import { commentOf, withoutComment } from "../../secrets/keys/recipient.js";

/** A repo whose layout can encrypt, with the keys that it lists. */
export interface KeyedRepo extends OpenRepo {
  readonly editor: RepoEditor;
  readonly listed: readonly ListedKey[];
}

export interface ListedKey {
  /** As the manifest has it. */
  readonly recipient: string;
  readonly key: string;
  readonly comment: string | null;
}

/** The repo that is named, or else all that can encrypt. */
export async function readKeyedRepos(context: Context, name?: string): Promise<KeyedRepo[]> {
  const named = selectedRepoName(context, name);
  const isAsked = ({ repo }: Pick<OpenRepo, "repo">): boolean =>
    named === undefined || repo.name === named;
  const { open, lost } = await Wanted.read(context);
  const unreadable = lost.find((it) => isAsked(it) && it.repo.layout === "mirror");
  if (unreadable) throw DotError.from(unreadable.problem);

  const repos: KeyedRepo[] = [];
  for (const each of open.filter((it) => isAsked(it) && it.layout.canEncrypt)) {
    const editor = await each.contents.edit();
    const listed = (editor.recipients?.() ?? []).map((it) =>
      toListedKey(it, editor.recipientComment?.(it)),
    );
    repos.push({ ...each, editor, listed });
  }
  return repos;
}

export function toListedKey(recipient: string, beside?: string): ListedKey {
  const comment = commentOf(recipient) || beside || null;
  return { recipient, key: withoutComment(recipient), comment };
}

/** The repo whose keys are to change. A key is never given to several repos at once. */
export async function chooseKeyedRepo(context: Context, name?: string): Promise<KeyedRepo> {
  if (context.repos.length === 0) findRepo(context, name);
  const all = await readKeyedRepos(context, name);
  const encrypting = all.filter(
    ({ listed, editor }) => listed.length > 0 || editor.encryptedSources?.().length,
  );
  const candidates = encrypting.length > 0 ? encrypting : all;
  const [only, ...others] = candidates;
  if (!only) {
    const which = name === undefined ? "no repo has" : `the repo ${name} does not have`;
    const hint = "only a repo with a dot.yaml has `recipients`; `dot repo list` shows the layouts";
    throw new DotError("unsupported", `${which} a layout that encrypts files`, hint);
  }
  if (others.length === 0) return only;
  const names = candidates.map(({ repo }) => repo.name).join(", ");
  throw new DotError(
    "no-such-repo",
    "name the repo that you mean",
    `add --repo, with one of: ${names}`,
  );
}
