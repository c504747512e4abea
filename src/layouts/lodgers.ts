import { places } from "../disk/home.js";
import { lstat, realPath } from "../disk/read.js";
import { isWithin, joinPath, type Path, parentOf } from "../model/paths.js";

/**
 * dot's own files that lie in a repo, because `~/.local` or `~/.config` is a link into it. They
 * are no sources: the ledger and the age identity hold secrets, and must never be committed.
 */
export class Lodgers {
  private readonly found: readonly { readonly path: Path; readonly directory: Path }[];

  constructor(repo: Path) {
    const [state, identity] = [realPath(places.state), realPath(places.identity)];
    this.found = [
      { path: state, directory: state },
      { path: identity, directory: parentOf(identity) ?? identity },
    ].filter(({ path }) => isWithin(path, repo) && lstat(path));
  }

  has(source: Path): boolean {
    return this.found.some(({ path }) => isWithin(source, path));
  }

  /** `sync` leaves them out, but the user's own `git add` would not. */
  get warnings(): string[] {
    return this.found
      .filter(({ directory }) => !lstat(joinPath(directory, ".gitignore")))
      .map(({ path, directory }) => {
        const pattern = path === directory ? "*" : path.slice(directory.length);
        const cure = `echo '${pattern}' > ${joinPath(directory, ".gitignore")}`;
        return `${path} is dot's own and private; keep git from adding it: \`${cure}\``;
      });
  }
}
