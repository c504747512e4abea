import type { GitVersion } from "../../model/entry.js";
import { DotError } from "../../model/errors.js";
import { isExecutable, withExecutable } from "../../model/mode.js";
import type { Path } from "../../model/paths.js";
import { newFileMode } from "../../system/default-modes.js";
import { hashBytes } from "../../system/hash.js";
import { lstat, readBytes, stat } from "../../system/read.js";
import type { WorkTree, WorkTreeFile } from "../layout.js";

/**
 * The work tree as it will be once git's files are deployed. yadm reads its templates and settings
 * from there, and one `apply` must give all that follows from a pull.
 */
export class Files {
  readonly #tracked: ReadonlyMap<Path, WorkTreeFile["origin"]>;

  constructor({ files }: WorkTree) {
    this.#tracked = new Map(files.map(({ path, origin }) => [path, origin]));
  }

  isTracked(path: Path): boolean {
    return this.#tracked.has(path);
  }

  /** Whether the disk does not yet have what `read` gives. */
  isDue(path: Path): boolean {
    return this.#due(path) !== undefined;
  }

  async read(path: Path): Promise<Buffer> {
    const origin = this.#tracked.get(path);
    if (origin?.type === "unknown") throw DotError.from(origin.problem);
    return (await this.#due(path)?.read()) ?? readBytes(path);
  }

  /** Empty if there is no such file. */
  async textOf(path: Path): Promise<string> {
    return this.isTracked(path) || stat(path)?.isFile() ? (await this.read(path)).toString() : "";
  }

  modeOf(path: Path): number {
    const mode = (stat(path)?.mode ?? newFileMode()) & 0o777;
    return withExecutable(mode, this.#due(path)?.isExecutable ?? isExecutable(mode));
  }

  #due(path: Path): GitVersion | undefined {
    const origin = this.#tracked.get(path);
    if (origin?.type !== "git") return undefined;
    const [stats, before] = [lstat(path), origin.pull?.before];
    if (!stats) return origin.staged;
    const isBehind =
      stats.isFile() && stats.size === before?.size && hashBytes(readBytes(path)) === before.hash;
    return isBehind && isExecutable(stats.mode) === before.isExecutable ? origin.staged : undefined;
  }
}
