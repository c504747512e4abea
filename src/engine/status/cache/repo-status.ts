import type { RepoStatus } from "../../../git/status.js";
import { joinPath, type Path } from "../../../model/paths.js";
import { isBare, type Repo } from "../../../model/repo.js";
import { hashBytes, hashText } from "../../../system/hash.js";
import { CLOCK_TICK_MS, hasCoarseClock } from "../../../system/inspector.js";
import { places } from "../../../system/places.js";
import { lstat, stat } from "../../../system/read.js";
import { walk } from "../../../system/walk.js";
import type { Context } from "../../context.js";
import { parseCache } from "../../parse-cache.js";
import type { StatusCache } from "./status-cache.js";

/** With more files than this to look at, git itself is the quicker way. */
const MAX_FILES = 3000;
/** Roughly how many bytes each file adds to git's index. */
const INDEX_BYTES_A_FILE = 100;

const GIT_FILES = ["index", "HEAD", "config", "packed-refs", "info/exclude", "info/attributes"];

/** Starting git takes longer than the rest of a clean `drift`, so its answer is cached. */
export async function cachedRepoStatus(
  context: Context,
  repo: Repo,
  cache: StatusCache,
): Promise<RepoStatus> {
  const read = async (): Promise<RepoStatus> =>
    (await import("../../../git/status.js")).repoStatus(repo);
  const key = isBare(repo)
    ? await bareStatusKey(context, repo)
    : statusKey(repo.path, cache.sourceDigests);
  return key === undefined ? read() : parseCache(context)(`status of ${repo.name}`, key, read);
}

/** A text that changes whenever `git status` might. Undefined if that cannot be guaranteed. */
function statusKey(repo: Path, known: ReadonlyMap<Path, string>): string | undefined {
  try {
    const git = joinPath(repo, ".git");
    const index = lstat(joinPath(git, "index"));
    if (!index) return undefined;
    if (known.size === 0 && index.size > MAX_FILES * INDEX_BYTES_A_FILE) return undefined;
    const digests: string[] = [];
    let isNested = false;
    let unknown = 0;
    const { files } = walk(repo, (relative, name, isDirectory) => {
      isNested ||= name === ".git" && relative !== name;
      const digest = isDirectory && known.get(joinPath(repo, relative));
      if (digest) digests.push(relative, digest);
      else if (!isDirectory) unknown++;
      return name === ".git" || Boolean(digest) || unknown > MAX_FILES;
    });
    if (isNested || unknown > MAX_FILES) return undefined;
    return keyOf(git, repo, files, digests);
  } catch {
    return undefined;
  }
}

async function bareStatusKey(context: Context, repo: Repo): Promise<string | undefined> {
  try {
    const { readListing } = await import("../../bare/listing-cache.js");
    const { files, submodules } = await readListing(context, repo);
    const hasSubmodules = submodules.some((it) => lstat(joinPath(repo.target, `${it}/.git`)));
    if (hasSubmodules || files.length > MAX_FILES) return undefined;
    return keyOf(
      repo.path,
      repo.target,
      files.map(({ name }) => name),
      [],
    );
  } catch {
    return undefined;
  }
}

function keyOf(
  git: Path,
  top: Path,
  files: readonly string[],
  digests: readonly string[],
): string | undefined {
  const index = lstat(joinPath(git, "reftable")) ? undefined : lstat(joinPath(git, "index"));
  const refs = walk(joinPath(git, "refs"), (relative) => relative === "dot").files;
  const checked = [
    ...files.map((file) => [file, lstat(joinPath(top, file))] as const),
    ...[...GIT_FILES, ...refs.map((ref) => `refs/${ref}`)].map(
      (file) => [file, stat(joinPath(git, file))] as const,
    ),
    ...userFiles().map((file) => [file, stat(file)] as const),
  ];
  const settled = Date.now() - CLOCK_TICK_MS;
  if (
    !index ||
    hasCoarseClock(index) ||
    checked.some(([, stats]) => stats && stats.ctimeMs >= settled)
  )
    return undefined;
  const numbers = Float64Array.from(
    checked.flatMap(([, it]) => [it?.ino ?? 0, it?.size ?? 0, it?.ctimeMs ?? 0]),
  );
  return (
    hashText([...checked.map(([name]) => name), ...digests].join("\0")) +
    hashBytes(Buffer.from(numbers.buffer))
  );
}

function userFiles(): Path[] {
  const { config } = places();
  return ["~/.gitconfig", joinPath(config, "git/config"), joinPath(config, "git/ignore")];
}
