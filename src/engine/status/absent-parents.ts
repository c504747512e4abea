import { readBases, readBasesAt, readDirectories } from "../../ledger/bases.js";
import { readMounts } from "../../ledger/mounts.js";
import type { Problem } from "../../model/errors.js";
import type { Finding } from "../../model/finding.js";
import { ancestorsOf, isWithin, joinPath, type Path, parentOf } from "../../model/paths.js";
import { shellPath } from "../../model/shell-word.js";
import { lstat, stat } from "../../system/read.js";
import { loadContent } from "../blob-store.js";
import type { Context } from "../context.js";
import type { Wanted } from "../wanted/wanted.js";
import { errorFinding } from "./error-finding.js";
import { linksToFormerRepo } from "./former-paths.js";
import { isMounted } from "./mounts.js";

/** Why the files of a directory cannot be seen, if that is not because they were deleted. */
type Cause = Problem | "own-link" | undefined;

/**
 * A file whose directory is unavailable has not been deleted. It is `error`, or `unlinked` if its
 * path led through one of dot's links. Directories within `goneForGood` count as deleted.
 */
export function withAbsentParents(
  context: Context,
  wanted: Wanted,
  findings: readonly Finding[],
  goneForGood: readonly Path[],
): Finding[] {
  let parents: Parents | undefined;
  return findings.map((finding) => {
    const { path, state, repo, entry, base, onDisk } = finding;
    const isLetGo = !entry && base && (!wanted.repo(base.repo) || wanted.ignores(path));
    if (onDisk.kind !== "absent" || finding.problem || isLetGo) return finding;
    parents ??= new Parents(context, wanted, goneForGood);
    const cause = parents.causeAbove(path);
    if (typeof cause === "object") return errorFinding(path, cause, repo, { entry, base });
    const held = cause && state === "missing" && base && loadContent(context.ledger, base);
    return held
      ? { ...finding, state: "unlinked", actual: held, linkKind: "wrong-target" }
      : finding;
  });
}

class Parents {
  readonly #causes = new Map<Path, Cause>();
  readonly #mounts: ReadonlySet<Path>;

  constructor(
    private readonly context: Context,
    private readonly wanted: Wanted,
    private readonly goneForGood: readonly Path[],
  ) {
    this.#mounts = readMounts(context.ledger);
  }

  causeAbove(path: Path): Cause {
    const directory = parentOf(path);
    if (directory === undefined) return undefined;
    if (!this.#causes.has(directory)) {
      this.#causes.set(directory, this.causeAbove(directory) ?? this.#causeAt(directory));
    }
    return this.#causes.get(directory);
  }

  #causeAt(directory: Path): Cause {
    const { inspector, repos } = this.context;
    const own = lstat(directory);
    if (own && !stat(directory)?.isDirectory()) {
      const found = own.isSymbolicLink() ? inspector.snapshot(directory, own) : undefined;
      if (found?.kind !== "symlink")
        return this.#isManaged(directory) ? undefined : inTheWay(directory);
      const end = inspector.destination(directory, found.to);
      const isOwn =
        this.wanted.own.repoAt(end) ||
        linksToFormerRepo(found, repos) ||
        this.#isLinkedWhole(directory);
      if (isOwn) return "own-link";
      if (this.#isManaged(directory)) return undefined;
      return stat(directory) ? inTheWay(directory) : dangling(directory, end);
    }
    if (this.goneForGood.some((path) => isWithin(path, directory) || isWithin(directory, path)))
      return undefined;
    if (this.#mounts.size > 0) {
      const unmounted = ancestorsOf(inspector.locate(joinPath(directory, "."))).find(
        (up) => this.#mounts.has(up) && !isMounted(up),
      );
      if (unmounted) return away(directory, `the disk at ${unmounted} is not mounted`, "mount it");
    }
    return !own && this.#wasGivenToDot(directory)
      ? away(directory, `the directory ${directory} is not there`, "bring it back")
      : undefined;
  }

  /**
   * In home, a missing directory was deleted. Elsewhere it may be on a disk that is not mounted.
   */
  #wasGivenToDot(directory: Path): boolean {
    const { ledger, repos } = this.context;
    const isRoot = repos.some(({ target }) => isWithin(target, directory));
    if (isWithin(directory, "~") && !isRoot) return false;
    if (readDirectories(ledger).get(directory)?.made) return false;
    return [...readBases(ledger, [directory]).keys()].some(
      (path) => path !== directory && isWithin(path, directory),
    );
  }

  /** A managed path has its own finding, with its own suggested command. */
  #isManaged(path: Path): boolean {
    return this.wanted.entries.has(path) || readBasesAt(this.context.ledger, [path]).has(path);
  }

  #isLinkedWhole(path: Path): boolean {
    return readBasesAt(this.context.ledger, [path]).get(path)?.method === "directory";
  }
}

function away(directory: Path, message: string, advice: string): Problem {
  const hint = `${advice}; if it is gone for good, \`dot apply --force ${shellPath(directory)}\` writes its files anew`;
  return { code: "parent-away", message, hint };
}

function dangling(link: Path, end: Path): Problem {
  return {
    code: "parent-away",
    message: `${link} is a link to ${end}, which is not there`,
    hint: "mount that disk or bring the directory back; or change the link, then run `dot apply`",
  };
}

function inTheWay(path: Path): Problem {
  return {
    code: "in-the-way",
    message: `${path} stands where a directory is needed`,
    hint: `move it away, then run \`dot apply\`; or let the files below it go with \`dot untrack ${shellPath(path)}\``,
  };
}
