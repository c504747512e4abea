import { untrusted } from "../../layouts/trust.js";
import { cannotStoreDownload } from "../../model/download.js";
import { type Entry, type GeneratedOrigin, isKeptAsIs } from "../../model/entry.js";
import { DotError } from "../../model/errors.js";
import { isEncrypted } from "../../model/finding.js";
import { asPath, comparePaths, type Path, parentOf } from "../../model/paths.js";
import { lstat, readBytes } from "../../system/read.js";
import { LimitedRegExp } from "../../text/pattern-limit.js";
import { readUnstored } from "../blob-store.js";
import type { Wanted } from "./wanted.js";

/** The same entry, with a `concat` resolved against the fragments that all repos have. */
export async function resolveConcat(entry: Entry, wanted: Wanted): Promise<Entry> {
  if (entry.origin.type !== "concat") return entry;
  const { pattern } = entry.origin;
  const [{ default: picomatch }, { concatOrigin }] = await Promise.all([
    import("picomatch"),
    import("../../templates/concat.js"),
  ]);
  const scanned = picomatch.scan(pattern);
  const base = asPath(scanned.base);
  const unknown = wanted.unknownReason(scanned.isGlob ? base : (parentOf(base) ?? base));
  if (unknown) throw DotError.from(unknown);
  const { source } = picomatch.makeRe(pattern, { dot: true });
  const glob = new LimitedRegExp(source, "", `"${pattern}"`);
  const matches = (target: Path): boolean => target === pattern || glob.test(target);
  const fragments = [...wanted.entries.values()]
    .filter(({ target }) => target !== entry.target && matches(target))
    .sort((a, b) => comparePaths(a.target, b.target));
  if (fragments.length === 0) {
    throw new DotError(
      "no-fragments",
      `no managed file matches ${pattern}, from which ${entry.target} is built`,
      "track a fragment, or fix `concat` with `dot edit`",
    );
  }
  const repo = wanted.repo(entry.repo);
  // A file that another repo generates may be a secret.
  const foreign = fragments.find((it) => it.repo !== entry.repo && it.origin.type === "generated");
  if (foreign && repo && !repo.trusted && wanted.repo(foreign.repo)?.trusted)
    throw untrusted(repo, `copying ${foreign.target} into ${entry.target}`);
  const origin = concatOrigin(fragments.map((it) => ({ target: it.target, ...asFragment(it) })));
  // A joined file is secret if any of its fragments is.
  const by = fragments.some((fragment) => isEncrypted({ entry: fragment }))
    ? "encrypted"
    : origin.by;
  return { ...entry, origin: { ...origin, by } };
}

/** The content of an entry that becomes a piece of another. */
export function asFragment({
  target,
  origin,
  source,
}: Entry): Pick<GeneratedOrigin, "render" | "toSourceEdits"> {
  if (origin.type === "unknown") throw DotError.from(origin.problem);
  if (origin.type === "generated") {
    return {
      render: () => origin.render(),
      toSourceEdits: (edited) => origin.toSourceEdits(edited),
    };
  }
  if (isKeptAsIs(origin) && source !== null && lstat(source)?.isFile()) {
    return {
      render: async () => readBytes(source),
      toSourceEdits: async (bytes) => [{ path: source, bytes }],
    };
  }
  if (origin.type === "download" && origin.content.kind === "file") {
    const { content } = origin;
    return {
      render: async () => readUnstored(content, content.data as Path),
      toSourceEdits: () => Promise.reject(cannotStoreDownload(target)),
    };
  }
  throw new DotError(
    "bad-fragment",
    `${target} cannot be a fragment: it is a link, or is itself built from fragments`,
    "narrow the `concat` pattern with `dot edit`",
  );
}
