import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { isAbsolute, join } from "node:path";

/** Copies for the user's editor, in a private temporary directory. All paths are absolute. */
export class Drafts {
  // The runtime directory is in memory, so the plain text of a secret stays off the disk.
  readonly #directory = privateDirectory(process.env.XDG_RUNTIME_DIR);

  write(name: string, bytes: Buffer): string {
    const file = join(this.#directory, name);
    writeFileSync(file, bytes, { mode: 0o600 });
    return file;
  }

  /** Undefined if the editor has removed it. */
  read(file: string): Buffer | undefined {
    return existsSync(file) ? readFileSync(file) : undefined;
  }

  discard(): void {
    rmSync(this.#directory, { recursive: true, force: true });
  }
}

function privateDirectory(preferred: string | undefined): string {
  try {
    return mkdtempSync(join(preferred && isAbsolute(preferred) ? preferred : tmpdir(), "dot-"));
  } catch {
    return mkdtempSync(join(tmpdir(), "dot-"));
  }
}
