import type { Entry } from "../../model/entry.js";
import {
  ancestorsOf,
  isWithin,
  joinPath,
  type Path,
  parentOf,
  relativePath,
} from "../../model/paths.js";
import { toPath } from "../../system/home.js";
import { env } from "../../system/process-context.js";
import { stat } from "../../system/read.js";
import { limitGlobs } from "../../text/pattern-limit.js";
import type { RepoContents } from "../layout.js";
import { mayChangeDirectory } from "../trust.js";
import type { Alternate } from "./alternates.js";
import { installedVersion } from "./facts.js";
import type { YadmRepo } from "./yadm-repo.js";

/**
 * As `yadm perms`: only the user may read the archive and what is meant for it, .ssh and .gnupg,
 * and what lies directly in those two.
 */
export async function withPrivateModes(
  yadm: YadmRepo,
  entries: readonly Entry[],
  alternates: readonly Alternate[],
): Promise<Pick<RepoContents, "entries" | "directoryModes">> {
  const { repo, settings, files, archive } = yadm;
  const isAutomatic = settings.flag("yadm.auto-perms", true);
  const keyDirectories =
    repo.target === "~"
      ? { ssh: toPath("~/.ssh"), gpg: toPath(env().GNUPGHOME || "~/.gnupg") }
      : {};
  const roots = Object.entries(keyDirectories).flatMap(([name, path]) =>
    isAutomatic && settings.flag(`yadm.${name}-perms`, true) ? path : [],
  );
  // Whatever the settings say, yadm makes these two private.
  const toBeMade = Object.values(keyDirectories).filter((path) => !stat(path));
  const isListed = await listedForEncryption(yadm);
  const isCoveredByPerms = (path: Path): boolean =>
    roots.some((it) => it === path || it === parentOf(path)) ||
    (isAutomatic && (path === archive || isListed(path)));
  // chmod follows a link to its alternate.
  const linked = settings.flag("yadm.alt-copy", false)
    ? []
    : alternates.flatMap((it) => (!it.processor && isCoveredByPerms(it.target) ? it.source : []));
  const isPrivate = (path: Path): boolean => isCoveredByPerms(path) || linked.includes(path);

  const withPrivateMode = (entry: Entry): Entry => {
    if (!isPrivate(entry.target) || entry.origin.type === "link") return entry;
    return { ...entry, mode: (entry.mode ?? files.modeOf(entry.source ?? entry.target)) & 0o700 };
  };
  const directories = [...new Set(entries.flatMap(({ target }) => ancestorsOf(target)))].filter(
    (path) => (isPrivate(path) || toBeMade.includes(path)) && mayChangeDirectory(repo, path),
  );
  return {
    entries: entries.map(withPrivateMode),
    directoryModes: new Map(directories.map((path) => [path, (stat(path)?.mode ?? 0o700) & 0o700])),
  };
}

/** Tests a path against the globs in yadm's file `encrypt`. */
async function listedForEncryption({
  repo,
  directory,
  files,
}: YadmRepo): Promise<(path: Path) => boolean> {
  const text = await files.textOf(joinPath(directory, "encrypt"));
  const lines = text.split("\n").filter((line) => !/^\s*(?:#|!?$)/.test(line));
  if (lines.length === 0) return () => false;
  const { default: picomatch } = await import("picomatch");
  const matcher = (globs: string[]): ((name: string) => boolean) =>
    limitGlobs(
      globs,
      picomatch(
        globs.map((glob) => glob.replace(/(?<=.)\/$/, "")),
        { nobrace: true },
      ),
    );
  const includes = matcher(lines.filter((line) => !line.startsWith("!")));
  const excludes = matcher(lines.flatMap((line) => (line.startsWith("!") ? line.slice(1) : [])));
  const skipsTracked = installedVersion() >= 304;
  return (path) => {
    if (skipsTracked && files.isTracked(path)) return false;
    const name =
      path !== repo.target && isWithin(path, repo.target) && relativePath(path, repo.target);
    return !!name && includes(name) && !excludes(name);
  };
}
