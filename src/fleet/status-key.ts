import { hashOf } from "../disk/hash.js";
import { places } from "../disk/home.js";
import { CLOCK_TICK_MS, hasCoarseClock } from "../disk/inspector.js";
import { lstat, stat } from "../disk/read.js";
import { walk } from "../disk/walk.js";
import { joinPath, type Path } from "../model/paths.js";

/** About a thousand files. For a larger checkout git itself is the quicker way. */
const MAX_INDEX_SIZE = 100_000;

const GIT_FILES = ["index", "HEAD", "config", "packed-refs", "info/exclude", "info/attributes"];
const USER_FILES = ["~/.gitconfig", `${places.config}/git/config`, `${places.config}/git/ignore`];

/**
 * A text that changes whenever `git status` might, so that a small repo's status can be remembered:
 * starting git costs more than the rest of its drift. Undefined where that cannot be promised.
 */
export function statusKey(repo: Path): string | undefined {
  try {
    const git = joinPath(repo, ".git");
    const index = lstat(joinPath(git, "index"));
    if (!index || index.size > MAX_INDEX_SIZE || lstat(joinPath(git, "reftable"))) return undefined;
    let isNested = false;
    const { files } = walk(repo, (relative, name) => {
      isNested ||= name === ".git" && relative !== name;
      return name === ".git";
    });
    if (isNested || files.length > MAX_INDEX_SIZE / 50) return undefined;
    const refs = walk(joinPath(git, "refs"), (relative) => relative === "dot").files;
    const looks = [
      ...files.map((file) => [file, lstat(joinPath(repo, file))] as const),
      ...[...GIT_FILES, ...refs.map((ref) => `refs/${ref}`)].map(
        (file) => [file, stat(joinPath(git, file))] as const,
      ),
      ...USER_FILES.map((file) => [file, stat(file)] as const),
    ];
    const settled = Date.now() - CLOCK_TICK_MS;
    if (hasCoarseClock(index) || looks.some(([, stats]) => stats && stats.ctimeMs >= settled))
      return undefined;
    const figures = Float64Array.from(
      looks.flatMap(([, it]) => [it?.ino ?? 0, it?.size ?? 0, it?.ctimeMs ?? 0]),
    );
    return (
      hashOf(Buffer.from(looks.map(([name]) => name).join("\0"))) +
      hashOf(Buffer.from(figures.buffer))
    );
  } catch {
    return undefined;
  }
}
