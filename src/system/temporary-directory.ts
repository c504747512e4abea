import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  realpathSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { dirname, join } from "node:path";
import type { AbsolutePath } from "../model/paths.js";
import { env } from "./process-context.js";

/** A new directory that only the user can enter, for files that dot hands to other programs. */
export class TemporaryDirectory {
  readonly path: AbsolutePath;

  constructor(parent: string = temporaryRoot()) {
    this.path = realpathSync(mkdtempSync(join(parent, "dot-"))) as AbsolutePath;
  }

  /** Prefers the runtime directory, which is in memory, so that a secret stays off the disk. */
  static inMemory(): TemporaryDirectory {
    const runtime = env().XDG_RUNTIME_DIR;
    try {
      return new TemporaryDirectory(runtime?.startsWith("/") ? runtime : undefined);
    } catch {
      return new TemporaryDirectory();
    }
  }

  /** Writes a file, with any directories above it, and returns its path. */
  write(name: string, bytes: Buffer, mode = 0o600): AbsolutePath {
    const file = this.pathTo(name);
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(file, bytes, { mode });
    return file;
  }

  /** Undefined if the other program has removed the file. */
  read(file: AbsolutePath): Buffer | undefined {
    return existsSync(file) ? readFileSync(file) : undefined;
  }

  link(name: string, to: string): void {
    symlinkSync(to, this.pathTo(name));
  }

  /** Copies a file or a directory. If `from` is a symlink, what it leads to is copied. */
  copy(name: string, from: AbsolutePath, leavesOut?: (relative: string) => boolean): void {
    const real = realpathSync(from);
    cpSync(real, this.pathTo(name), {
      filter: leavesOut && ((path) => path === real || !leavesOut(path.slice(real.length + 1))),
      recursive: true,
      verbatimSymlinks: true,
    });
  }

  pathTo(name: string): AbsolutePath {
    return join(this.path, name) as AbsolutePath;
  }

  remove(): void {
    rmSync(this.path, { recursive: true, force: true });
  }
}

/** As `os.tmpdir()`, from this run's environment. */
export function temporaryRoot(): string {
  const { TMPDIR, TMP, TEMP } = env();
  return TMPDIR || TMP || TEMP || "/tmp";
}
