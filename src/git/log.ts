import { DotError } from "../model/errors.js";
import type { Path } from "../model/paths.js";
import type { Repo } from "../model/repo.js";
import { readOnlyFilters, readOnlyGit, type Trust } from "./checkout.js";
import { attributeValues, type Filters } from "./filters.js";
import type { Git } from "./git.js";
import { repoOfSource } from "./known-repos.js";
import { byCheckout } from "./locate.js";
import {
  EXECUTABLE,
  GITLINK,
  type Item,
  listTree,
  REGULAR,
  readObjects,
  resolveCommit,
  SYMLINK,
} from "./objects.js";
import { literal } from "./records.js";
import { filterBySignature } from "./stored-forms.js";

/** A source as one commit has it. */
export interface Committed {
  readonly commit: string;
  readonly at: number;
  readonly author: string;
  readonly subject: string;
  /** Undefined where the commit deleted it. */
  readonly content: Stored | undefined;
}

export interface Stored {
  readonly kind: "file" | "symlink";
  readonly executable: boolean;
  /** Reading `bytes` runs a filter, which may prompt or fail. */
  readonly isFiltered: boolean;
  /** The content, and never what a filter stores for it. */
  readonly bytes: Buffer;
}

/** The flags that make `git log` print the same form, whatever the user has configured. */
export const PLAIN_LOG = [
  "--format=%x00%x00%H%x00%at%x00%an%x00%s",
  "--root",
  "-z",
  "--no-color",
  "--no-notes",
  "--no-ext-diff",
  "--no-textconv",
  "-O/dev/null",
];

const COMMIT =
  /\0\0(\w{40,64})\0(\d+)\0([^\0]*)\0([^\0]*)\0\n:\d{6} (\d{6}) \w+ (\w+) (?:[RC]\d*\0[^\0]*|[A-Z]\d*)\0([^\0]*)(?=\0)/g;

/**
 * The commits that changed a source, newest first, followed across renames. One process lists
 * them, and one more reads all their bytes once any are asked for.
 */
export function readCommits(source: Path, repos: readonly Repo[]): Committed[] {
  const place = locateSource(source, repos);
  const flags = [...PLAIN_LOG, "--follow", "--raw", "--no-abbrev"];
  const log = place?.git.tryRun(["log", ...flags, "--", literal(place.name)]);
  if (!place || !log) return [];
  const records = [...log.matchAll(COMMIT)];
  const versions = records.map(([, commit = "", , , , mode = "", object = "", name = ""]) => {
    return { commit, name, item: { mode, object } };
  });
  const contents = storedVersions(place, versions);
  return records.map(([, commit = "", at, author = "", subject = ""], index) => {
    return { commit, at: Number(at) * 1000, author, subject, content: contents[index] };
  });
}

/**
 * The versions of a source that led to HEAD's version, newest first. Unlike `readCommits`, this
 * includes what a merge made, and not the side that a merge discarded.
 */
export function readAncestry(
  source: Path,
  repos: readonly Repo[],
): { item: Item; content: Stored | undefined }[] {
  const place = locateSource(source, repos);
  if (!place || !resolveCommit(place.git, "HEAD")) return [];
  const { git, name } = place;
  const commits = git.lines(["rev-list", "--topo-order", "HEAD", "--", literal(name)]);
  const input = commits.map((commit) => `${commit}:${name}\n`).join("");
  const objects = git
    .run(["cat-file", "--batch-check=%(objecttype) %(objectname)"], { input })
    .split("\n");
  const versions = commits.flatMap((commit, index) => {
    const [type, object = ""] = objects[index]?.split(" ") ?? [];
    return type === "blob" ? { commit, name, item: { mode: REGULAR, object } } : [];
  });
  const contents = storedVersions(place, versions);
  return versions.map(({ item }, index) => ({ item, content: contents[index] }));
}

/** A source at any revision that git understands; undefined if it understands no such thing. */
export function sourceAt(
  source: Path,
  revision: string,
  repos: readonly Repo[],
): Committed | undefined {
  const place = locateSource(source, repos);
  const commit = place && resolveCommit(place.git, revision);
  if (!place || !commit) return undefined;
  const { git, name } = place;
  // In one of the commits that changed it, the file may have an earlier name.
  const own = readCommits(source, repos).find((each) => each.commit === commit);
  if (own) return own;
  const details = git.run(["log", "-1", "--format=%at%x00%an%x00%s", commit, "--"]);
  const [at, author = "", subject = ""] = details.split("\0");
  const item = listTree(git, commit, [name]).get(name);
  const [content] = item ? storedVersions(place, [{ commit, name, item }]) : [];
  return { commit, at: Number(at) * 1000, author, subject, content };
}

interface Place {
  readonly git: Git;
  readonly name: string;
  readonly trust: Trust;
}

function locateSource(source: Path, repos: readonly Repo[]): Place | undefined {
  const [[top, names] = []] = byCheckout([source]);
  const [name] = names?.keys() ?? [];
  const trust = repoOfSource(source, repos) ?? {
    name: source,
    trusted: false,
  };
  return top && name ? { git: readOnlyGit(top), name, trust } : undefined;
}

/** Nothing is read, and no attribute is looked up, until it is asked for. */
function storedVersions(
  { git, trust }: Place,
  versions: readonly { commit: string; name: string; item: Item }[],
): (Stored | undefined)[] {
  let blobs: (Buffer | undefined)[] | undefined;
  let filtered: ReadonlyMap<string, string> | undefined;
  let filters: Filters | undefined;
  const blobAt = (index: number): Buffer | undefined => {
    blobs ??= readObjects(
      git,
      versions.map(({ item }) => item.object),
    );
    return blobs[index];
  };
  return versions.map(({ commit, name, item }, index) => {
    if (!item.mode.startsWith("1") || item.mode === GITLINK) return undefined;
    return {
      kind: item.mode === SYMLINK ? "symlink" : "file",
      executable: item.mode === EXECUTABLE,
      get isFiltered() {
        filtered ??= attributeValues(git, "filter", [...new Set(versions.map((it) => it.name))]);
        const blob = blobAt(index);
        return filtered.has(name) || (blob !== undefined && filterBySignature(blob) !== undefined);
      },
      get bytes() {
        const blob = blobAt(index);
        if (!blob) {
          const message = `git lacks the file's content at the commit ${commit.slice(0, 7)}`;
          throw new DotError("git", message, "run `git fetch`, or `git fsck`, in the repo");
        }
        if (!this.isFiltered) return blob;
        filters ??= readOnlyFilters(git.directory, trust);
        return filters.readContent(name, item);
      },
    };
  });
}
