import type { Entry } from "../../model/entry.js";
import { ancestorsOf, type Path, parentOf } from "../../model/paths.js";
import { toPath } from "../../system/home.js";
import { env } from "../../system/process-context.js";
import { stat } from "../../system/read.js";
import type { RepoContents } from "../layout.js";
import { mayChangeDirectory } from "../trust.js";
import type { Alternate } from "./alternates.js";
import type { YadmRepo } from "./yadm-repo.js";

/** As `yadm perms`: only the user may read the archive, .ssh and .gnupg, and what lies directly in those two. */
export function withPrivateModes(
  { repo, settings, files, archive }: YadmRepo,
  entries: readonly Entry[],
  alternates: readonly Alternate[],
): Pick<RepoContents, "entries" | "directoryModes"> {
  const isAutomatic = settings.flag("yadm.auto-perms", true);
  const all =
    repo.target === "~"
      ? { ssh: toPath("~/.ssh"), gpg: toPath(env().GNUPGHOME || "~/.gnupg") }
      : {};
  const roots = Object.entries(all).flatMap(([name, path]) =>
    isAutomatic && settings.flag(`yadm.${name}-perms`, true) ? path : [],
  );
  // Whatever the settings say, yadm makes these two private.
  const toBeMade = Object.values(all).filter((path) => !stat(path));
  const isClosed = (path: Path): boolean =>
    roots.some((it) => it === path || it === parentOf(path));
  // chmod follows a link to its alternate.
  const linked = settings.flag("yadm.alt-copy", false)
    ? []
    : alternates.flatMap((it) => (!it.processor && isClosed(it.target) ? it.source : []));
  const isPrivate = (path: Path): boolean =>
    (isAutomatic && path === archive) || isClosed(path) || linked.includes(path);

  const closed = (entry: Entry): Entry => {
    if (!isPrivate(entry.target) || entry.origin.type === "link") return entry;
    return { ...entry, mode: (entry.mode ?? files.modeOf(entry.source ?? entry.target)) & 0o700 };
  };
  const directories = [...new Set(entries.flatMap(({ target }) => ancestorsOf(target)))].filter(
    (path) => (isPrivate(path) || toBeMade.includes(path)) && mayChangeDirectory(repo, path),
  );
  return {
    entries: entries.map(closed),
    directoryModes: new Map(directories.map((path) => [path, (stat(path)?.mode ?? 0o700) & 0o700])),
  };
}
