import { isWithin, joinPath, type Path } from "../../model/paths.js";
import type { Repo } from "../../model/repo.js";
import { hostname } from "../../system/os.js";
import { env } from "../../system/process-context.js";
import { isDirectory } from "../../system/read.js";
import { namesIn } from "../detect.js";
import type { LayoutContext } from "../layout.js";
import { rehome } from "../rehome.js";
import { type DotfilesDirectory, directoriesFor } from "./directories.js";
import { Layer } from "./layer.js";
import type { Settings } from "./rcrc.js";

/** The names that a `host-` folder may have for this host, the most telling first. */
export function hostNames({ profile, host }: Pick<LayoutContext, "profile" | "host">): string[] {
  return [profile.name, host.name, env().HOSTNAME ?? [], hostname().replace(/\..*/, "")].flat();
}

/** The dotfiles directories of an rcrc, each with its `host-` and `tag-` folders. */
export class Layers {
  readonly directories: readonly DotfilesDirectory[];
  /** Those of the directories that lie in the repo. */
  readonly own: readonly DotfilesDirectory[];
  readonly destination: Path;

  constructor(
    private readonly repo: Repo,
    readonly settings: Settings,
  ) {
    const [destination = "~"] = settings.DEST_DIR;
    this.destination = repo.target === "~" ? rehome(destination, "~") : repo.target;
    this.directories = directoriesFor(repo.path, settings);
    this.own = this.directories.filter(({ path }) => isWithin(path, repo.path));
  }

  /** The folders that this host uses, the winner first. A profile names a host or a tag. */
  foldersFor(context: Pick<LayoutContext, "profile" | "host">): string[] {
    const { profile, host } = context;
    const chosen = profile.name === host.name ? [] : [profile.name];
    const written = this.settings.HOSTNAME.join(" ");
    // Some shells set HOSTNAME themselves, and a name that the network gives may change.
    const isWritten = !["", env().HOSTNAME, hostname()].includes(written);
    const hosts = isWritten ? [...chosen, written] : [...hostNames(context), written];
    const name = hosts.find((it) => this.has(`host-${it}`)) ?? (isWritten ? written : host.name);
    const tags = [
      ...chosen.filter((it) => this.has(`tag-${it}`)),
      ...(this.repo.packages ?? []),
      ...this.settings.TAGS,
    ];
    return [`host-${name}`, ...new Set(tags.map((tag) => `tag-${tag}`)), ""];
  }

  has(folder: string): boolean {
    return this.directories.some(({ path }) => isDirectory(joinPath(path, folder)));
  }

  at(directory: DotfilesDirectory, folder: string): Layer {
    return new Layer({ directory, folder, destination: this.destination }, this.settings);
  }

  /** The layers of these folders that exist, in every directory, the winner first. */
  of(folders: readonly string[]): Layer[] {
    return this.directories
      .flatMap((directory) => folders.map((folder) => this.at(directory, folder)))
      .filter(({ root }) => isDirectory(root));
  }

  /** Every layer of the repo, whichever host uses it. */
  all(): Layer[] {
    return this.own
      .filter(({ path }) => isDirectory(path))
      .flatMap((directory) =>
        [...namesIn(directory.path).filter((name) => /^(?:host|tag)-./.test(name)), ""].map(
          (folder) => this.at(directory, folder),
        ),
      )
      .filter(({ root }) => isDirectory(root));
  }
}
