import { isWithin, joinPath, type Path } from "../model/paths.js";
import { expand, toPath } from "../system/home.js";
import { env } from "../system/process-context.js";
import { isDirectory, listNames, readBytes, realPath, stat } from "../system/read.js";
import type { Git, GitConfig } from "./git.js";
import { gitDirectory } from "./locate.js";
import type { Exit } from "./process.js";
import type { GitSettings } from "./settings.js";
import { isGitAtLeast } from "./version.js";

const NOWHERE = "/dev/null";

/**
 * Which hooks run in a checkout. In a trusted repo, those that git would run. In an untrusted one,
 * only the user's own: the ones in their `core.hooksPath`, or else in their template directory.
 */
export class Hooks {
  /** The settings that make git run just those hooks. */
  readonly policy: GitConfig;
  readonly #usual: Path;
  readonly #directory: Path;

  constructor(
    top: Path,
    private readonly settings: GitSettings,
    trusted: boolean,
  ) {
    const configured = settings.get("core.hookspath");
    this.#usual = configured ? toPath(configured, top) : joinPath(commonDirectory(top), "hooks");
    this.#directory = trusted ? this.#usual : (usersOwnHooks(top, settings) ?? NOWHERE);
    const isUsual = this.#directory === this.#usual;
    this.policy = isUsual ? {} : { "core.hooksPath": expand(this.#directory) };
  }

  has(name: string): boolean {
    const isConfigured = this.settings.keys().some((key) => /^hook\..+\.event$/.test(key));
    return isConfigured || isExecutable(joinPath(this.#directory, name));
  }

  /** The hooks that git would run and dot does not. dot uploads LFS's files itself. */
  passedOver(): Path[] {
    if (this.#directory === this.#usual || !isDirectory(this.#usual)) return [];
    return listNames(this.#usual)
      .filter((name) => !name.includes(".") && !this.has(name))
      .map((name) => joinPath(this.#usual, name))
      .filter((path) => isExecutable(path) && !readBytes(path).includes("git lfs "));
  }

  /** Runs a hook for a step that dot does with git's low-level commands. */
  async run(git: Git, name: string, args: readonly string[] = []): Promise<Exit | undefined> {
    if (!this.has(name)) return undefined;
    if (isGitAtLeast(2, 36)) {
      return git.asUser(["hook", "run", "--ignore-missing", name, "--", ...args]);
    }
    const file = joinPath(this.#directory, name);
    if (!isExecutable(file)) return undefined;
    // As under git, a hook needs no `#!` line, and its output goes to stderr.
    return git.asUser(["-c", '"$0" "$@" >&2', expand(file), ...args], {}, "sh");
  }
}

/** A relative `core.hooksPath`, or one that leads into the checkout, names files of the repo. */
function usersOwnHooks(top: Path, settings: GitSettings): Path | undefined {
  const template = env().GIT_TEMPLATE_DIR || settings.get("init.templatedir", "user");
  const written = settings.get("core.hookspath", "user") ?? (template && `${template}/hooks`);
  if (!written || !/^[~/]/.test(written)) return undefined;
  const path = toPath(written);
  const files = isDirectory(path) ? listNames(path) : [];
  const isRepos = ["", ...files].some((name) => isWithin(realPath(joinPath(path, name)), top));
  return isRepos ? undefined : path;
}

/** A second working tree shares the hooks of the first. */
function commonDirectory(top: Path): Path {
  const own = gitDirectory(top);
  const pointer = joinPath(own, "commondir");
  return stat(pointer) ? toPath(readBytes(pointer).toString().trim(), own) : own;
}

function isExecutable(path: Path): boolean {
  const stats = stat(path);
  return stats?.isFile() === true && (stats.mode & 0o111) !== 0;
}
