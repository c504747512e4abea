import { Git, type GitConfig } from "../../git/git.js";
import { joinPath, type Path } from "../../model/paths.js";
import { makeOwnDirectory, removeTree } from "../../system/files.js";
import { type PipeOptions, readOutput } from "../../system/piped-process.js";
import { listNames, lstat } from "../../system/read.js";
import { timeoutSeconds } from "../limits.js";

const ENVIRONMENT = {
  GIT_DIR: ".",
  GIT_NO_REPLACE_OBJECTS: "1",
  GIT_TERMINAL_PROMPT: "0",
  GIT_ASKPASS: "",
  SSH_ASKPASS_REQUIRE: "never",
  GCM_INTERACTIVE: "never",
};

const CONFIG: GitConfig = {
  "core.hooksPath": "/dev/null",
  "protocol.ext.allow": "never",
  "gc.auto": "0",
  "maintenance.auto": "false",
  "fetch.writeCommitGraph": "false",
  // With this, all that arrives goes into a pack, whose size can be watched.
  "fetch.unpackLimit": "1",
};

/** A temporary bare repo. Its git has the user's config, but runs no hook and asks nothing. */
export class ScratchRepo {
  #git: Git;

  constructor(private readonly directory: Path) {
    this.#git = new Git(directory, { env: ENVIRONMENT, config: CONFIG });
  }

  /** Creates the repo, in place of any earlier one. */
  async init(format: "sha1" | "sha256"): Promise<void> {
    removeTree(this.directory);
    makeOwnDirectory(this.directory);
    await this.run(["init", "--quiet", "--bare", "--template=", `--object-format=${format}`]);
  }

  configure(config: GitConfig): void {
    this.#git = this.#git.with({ config });
  }

  /** Throws `ProgramFailed` after the last chunk, if git has failed. */
  output(args: readonly string[], options: Partial<PipeOptions> = {}): AsyncGenerator<Buffer> {
    return readOutput(this.#git.command(args), { silenceLimit: timeoutSeconds(), ...options });
  }

  async run(args: readonly string[], options?: Partial<PipeOptions>): Promise<string> {
    const chunks: Buffer[] = [];
    for await (const chunk of this.output(args, options)) chunks.push(chunk);
    return Buffer.concat(chunks).toString().trimEnd();
  }

  /** The size of the packs, with the one that is still arriving. */
  receivedBytes(): number {
    const packs = joinPath(this.directory, "objects/pack");
    return listNames(packs)
      .filter((name) => /^tmp_pack_|\.pack$/.test(name))
      .reduce((sum, name) => sum + (lstat(joinPath(packs, name))?.size ?? 0), 0);
  }
}
