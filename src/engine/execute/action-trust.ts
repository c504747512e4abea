import { untrusted } from "../../layouts/trust.js";
import {
  findUntrustedWriter,
  forgetUntrustedFiles,
  untrustedFiles,
} from "../../ledger/untrusted-files.js";
import type { Problem } from "../../model/errors.js";
import { ancestorsOf, type Path, parentOf } from "../../model/paths.js";
import type { ActionStep } from "../../model/plan.js";
import type { Repo } from "../../model/repo.js";
import { shellPath } from "../../model/shell-word.js";
import type { Inspector } from "../../system/inspector.js";
import { lstat, readLink } from "../../system/read.js";
import type { Context } from "../context.js";
import { writeCache } from "../write-cache.js";

/** Why an action may not run; undefined if it may. */
export function whyHeldBack(
  context: Context,
  { action, scriptRepo }: ActionStep,
): Problem | undefined {
  const { script } = action;
  const repo = findUntrusted(context, [action.repo, scriptRepo]);
  if (repo) return untrusted(repo, script ?? `the action ${action.name}`);
  return script && whyUntrusted(context, script);
}

/** Why a deployed script may not run, if an untrusted repo has written it or a link on its way. */
export function whyUntrusted(context: Context, script: Path): Problem | undefined {
  const writer = findUntrustedWriter(context.ledger, pathsLeadingTo(context.inspector, script));
  if (!writer) return undefined;
  const repo = findUntrusted(context, [writer]);
  if (repo) return untrusted(repo, script);
  return {
    code: "untrusted",
    message: `${script}: held back, because it was left by the repo ${writer}, which was not trusted`,
    hint: `delete it; or read it, and make it yours with \`dot track ${shellPath(script)}\``,
  };
}

/**
 * Forgets the files that an untrusted repo wrote and that are gone: a new file of that name is the
 * user's own.
 */
export function forgetDeletedFiles(context: Context): void {
  const isGone = (path: Path): boolean => {
    try {
      return !lstat(path) && lstat(parentOf(path) ?? path) !== undefined;
    } catch {
      return false;
    }
  };
  const gone = untrustedFiles(context.ledger).filter(isGone);
  if (gone.length > 0) writeCache(context, (ledger) => forgetUntrustedFiles(ledger, gone));
}

function findUntrusted({ repos }: Context, names: (string | undefined)[]): Repo | undefined {
  return names
    .map((name) => repos.find((repo) => repo.name === name))
    .find((repo) => repo && !repo.trusted);
}

/** Every file, link and directory that decides which program runs under this path. */
function pathsLeadingTo(inspector: Inspector, script: Path): Path[] {
  const way = new Set([script]);
  for (const path of way) {
    for (const up of [inspector.locate(path), ...ancestorsOf(path)]) way.add(up);
    if (lstat(path)?.isSymbolicLink()) way.add(inspector.destination(path, readLink(path)));
  }
  return [...way];
}
