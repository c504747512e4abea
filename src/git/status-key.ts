import { hashOf, hashOfText } from "../disk/hash.js";
import { places } from "../disk/home.js";
import { CLOCK_TICK_MS, hasCoarseClock } from "../disk/inspector.js";
import { lstat, stat } from "../disk/read.js";
import { type KnownDirectories, walk } from "../disk/walk.js";
import { joinPath, type Path } from "../model/paths.js";

/** With more files than this to look at, git itself is the quicker way. */
const MAX_FILES = 3000;
/** About what a file adds to git's index. */
const INDEX_BYTES_A_FILE = 100;

const GIT_FILES = ["index", "HEAD", "config", "packed-refs", "info/exclude", "info/attributes"];
const USER_FILES = ["~/.gitconfig", `${places.config}/git/config`, `${places.config}/git/ignore`];

/**
 * A text that changes whenever `git status` might, so that a repo's status can be remembered:
 * starting git costs more than the rest of its drift. Undefined where that cannot be promised.
 */
export function statusKey(repo: Path, known: KnownDirectories = new Map()): string | undefined {
  try {
    const git = joinPath(repo, ".git");
    const index = lstat(joinPath(git, "index"));
    if (!index || lstat(joinPath(git, "reftable"))) return undefined;
    if (known.size === 0 && index.size > MAX_FILES * INDEX_BYTES_A_FILE) return undefined;
    const vouched: string[] = [];
    let isNested = false;
    let unknown = 0;
    const { files } = walk(repo, (relative, name, isDirectory) => {
      isNested ||= name === ".git" && relative !== name;
      const figures = isDirectory && known.get(joinPath(repo, relative))?.figures;
      if (figures) vouched.push(relative, figures);
      else if (!isDirectory) unknown++;
      return name === ".git" || Boolean(figures) || unknown > MAX_FILES;
    });
    if (isNested || unknown > MAX_FILES) return undefined;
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
      hashOfText([...looks.map(([name]) => name), ...vouched].join("\0")) +
      hashOf(Buffer.from(figures.buffer))
    );
  } catch {
    return undefined;
  }
}
