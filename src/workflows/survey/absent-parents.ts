import { lstat, stat } from "../../disk/read.js";
import { readBases, readBasesAt, readDirectories } from "../../ledger/entries.js";
import { readMounts } from "../../ledger/mounts.js";
import type { Problem } from "../../model/errors.js";
import type { Finding } from "../../model/finding.js";
import { ancestorsOf, isWithin, type Path, parentOf } from "../../model/paths.js";
import { shellPath } from "../../model/shell-word.js";
import { recall } from "../session/contents.js";
import type { Session } from "../session/session.js";
import type { Wanted } from "../session/wanted.js";
import { namesFormerRepo } from "./former-places.js";
import { errorAt } from "./judge.js";
import { isMounted } from "./mounts.js";

/** Why the files of a directory cannot be seen, if that is not because they were deleted. */
type Cause = Problem | "own-link" | undefined;

/**
 * A file whose directory is away has not been deleted. It is `error`, or `unlinked` where the way
 * led through a link of dot's own. The directories within `goneForGood` do not count as away.
 */
export function withAbsentParents(
  session: Session,
  wanted: Wanted,
  findings: readonly Finding[],
  goneForGood: readonly Path[],
): Finding[] {
  let parents: Parents | undefined;
  return findings.map((finding) => {
    const { path, state, repo, entry, base, onDisk } = finding;
    const isLetGo = !entry && base && (!wanted.repo(base.repo) || wanted.ignores(path));
    if (onDisk.kind !== "absent" || state === "error" || isLetGo) return finding;
    parents ??= new Parents(session, wanted, goneForGood);
    const cause = parents.causeAbove(path);
    if (typeof cause === "object") return errorAt(path, cause, repo, { entry, base });
    const held = cause && state === "missing" && base && recall(session.db, base);
    return held ? { ...finding, state: "unlinked", actual: held, tie: "astray" } : finding;
  });
}

class Parents {
  readonly #causes = new Map<Path, Cause>();
  readonly #mounts: ReadonlySet<Path>;

  constructor(
    private readonly session: Session,
    private readonly wanted: Wanted,
    private readonly goneForGood: readonly Path[],
  ) {
    this.#mounts = readMounts(session.db);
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
    const { inspector, repos } = this.session;
    const own = lstat(directory);
    if (own && !stat(directory)?.isDirectory()) {
      const found = own.isSymbolicLink() ? inspector.look(directory, own) : undefined;
      if (found?.kind !== "symlink")
        return this.#isManaged(directory) ? undefined : inTheWay(directory);
      const end = inspector.destination(directory, found.to);
      const isOwn =
        this.wanted.own.repoAt(end) ||
        namesFormerRepo(found, repos) ||
        this.#isLinkedWhole(directory);
      if (isOwn) return "own-link";
      if (this.#isManaged(directory)) return undefined;
      return stat(directory) ? inTheWay(directory) : dangling(directory, end);
    }
    if (this.goneForGood.some((path) => isWithin(path, directory) || isWithin(directory, path)))
      return undefined;
    if (this.#mounts.size > 0) {
      const unmounted = ancestorsOf(inspector.locate(`${directory}/.`)).find(
        (up) => this.#mounts.has(up) && !isMounted(up),
      );
      if (unmounted) return away(directory, `the disk at ${unmounted} is not mounted`, "mount it");
    }
    return !own && this.#wasGivenToDot(directory)
      ? away(directory, `the directory ${directory} is not there`, "bring it back")
      : undefined;
  }

  /** In home, a directory that is gone was deleted. Elsewhere it may be on a disk that is away. */
  #wasGivenToDot(directory: Path): boolean {
    const { db, repos } = this.session;
    const isRoot = repos.some(({ target }) => isWithin(target, directory));
    if (isWithin(directory, "~") && !isRoot) return false;
    if (readDirectories(db).get(directory)?.made) return false;
    return [...readBases(db, [directory]).keys()].some(
      (path) => path !== directory && isWithin(path, directory),
    );
  }

  /** Such a file has a finding of its own, with its own cure. */
  #isManaged(path: Path): boolean {
    return this.wanted.entries.has(path) || readBasesAt(this.session.db, [path]).has(path);
  }

  #isLinkedWhole(path: Path): boolean {
    return readBasesAt(this.session.db, [path]).get(path)?.method === "directory";
  }
}

function away(directory: Path, message: string, cure: string): Problem {
  const hint = `${cure}; if it is gone for good, \`dot apply --force ${shellPath(directory)}\` writes its files anew`;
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
