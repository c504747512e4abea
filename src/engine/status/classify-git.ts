import type { Ledger } from "../../ledger/ledger.js";
import type { Entry, GitOrigin, GitVersion } from "../../model/entry.js";
import type { Base, Finding } from "../../model/finding.js";
import { isExecutable, usualMode } from "../../model/mode.js";
import {
  asCopy,
  type Content,
  isContent,
  type Snapshot,
  sameContent,
} from "../../model/snapshot.js";
import { classify, type State } from "../../model/state.js";
import { fileSnapshot, symlinkSnapshot } from "../../system/hash.js";
import { loadContent } from "../blob-store.js";
import type { Context } from "../context.js";
import { wantedMode } from "./wanted-mode.js";

/** Classifies a file of a bare repo's work tree, by comparing it with what git has. */
export async function classifyGitFile(
  { inspector, ledger }: Context,
  entry: Entry,
  origin: GitOrigin,
  base: Base | undefined,
): Promise<Finding> {
  const { target: path, repo } = entry;
  const actual = inspector.snapshot(path);
  const version = wantedVersion(origin, actual, base);
  const executable =
    origin.seesModes || actual.kind !== "file" ? version.isExecutable : isExecutable(actual.mode);
  const content = asCopy(await contentOf(ledger, version, actual, base), usualMode(executable));
  const seen = { onDisk: actual, actual, source: actual, linkKind: "none" } as const;
  const wanted = asCopy(content, wantedMode(entry, content, seen, base));
  const state = stateOf(origin, wanted, base, actual);
  const isOwn = entry.ignoresLocalEdits && state === "modified";
  return { path, state: isOwn ? "ok" : state, repo, entry, base, wanted, ...seen };
}

/**
 * The last commit's version, unless dot has saved a later one, which it stages. A deleted file
 * comes back from the index, as with `git restore`.
 */
function wantedVersion(origin: GitOrigin, actual: Snapshot, base: Base | undefined): GitVersion {
  const { staged, committed } = origin;
  if (!staged) throw new Error("a file that git does not track was classified");
  const isSaved =
    base &&
    sameContent(staged, base) &&
    (base.mode === null || isExecutable(base.mode) === staged.isExecutable);
  return isSaved || actual.kind === "absent" ? staged : (committed ?? staged);
}

/** git is asked last, because starting it takes longer than the rest of a drift. */
async function contentOf(
  ledger: Ledger,
  version: GitVersion,
  actual: Snapshot,
  base: Base | undefined,
): Promise<Content> {
  if (isContent(actual) && sameContent(actual, version)) return actual;
  const known = base && !base.secret && sameContent(base, version) && loadContent(ledger, base);
  if (known) return known;
  const bytes = await version.read();
  return version.kind === "symlink" ? symlinkSnapshot(bytes.toString()) : fileSnapshot(bytes, 0);
}

function stateOf(
  { pull }: GitOrigin,
  wanted: Content,
  base: Base | undefined,
  actual: Snapshot,
): State {
  if (pull) {
    const state = classify({ wanted, base, actual, rightKind: true });
    if (state !== "conflict" && state !== "outdated") return state;
    // git knows better than the base whether the file was edited: a commit or a reset moves no base.
    return pull.before && sameContent(actual, pull.before) ? "outdated" : "conflict";
  }
  // The user's own git has taken this version from the work tree or put it there, so it is the base.
  const state = classify({ wanted, base: wanted, actual, rightKind: true });
  const isGitsChange =
    actual.kind === "file" &&
    wanted.kind === "file" &&
    isExecutable(actual.mode) !== isExecutable(wanted.mode);
  return isGitsChange ? "modified" : state;
}
