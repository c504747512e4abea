import { DotError } from "../model/errors.js";
import { ancestorsOf, type Path } from "../model/paths.js";
import type { Owner } from "../model/snapshot.js";
import { childEnvironment } from "../system/environment.js";
import { expand } from "../system/home.js";
import { IS_ROOT } from "../system/owner.js";
import { type Environment, env } from "../system/process-context.js";
import type { Launch } from "../system/processes.js";
import { stat } from "../system/read.js";
import { bareRepoOf } from "./known-repos.js";
import { quoteFailure, TIMEOUT_HINT } from "./messages.js";
import {
  type Exit,
  runForUser,
  runQuietly,
  runQuietlyInBackground,
  runWithMessages,
} from "./process.js";
import { splitRecords } from "./records.js";
import { typedGit } from "./typed-command.js";

export type GitConfig = Readonly<Record<string, string>>;

export interface GitOptions {
  readonly input?: Buffer | string;
  readonly env?: Readonly<Record<string, string>>;
  /** Settings for dot's own commands. The user's hooks never see them. */
  readonly config?: GitConfig;
  /** Settings for every command, including those that run hooks. */
  readonly policy?: GitConfig;
  /** Adds no setting at all, so that the user's own can be read. */
  readonly untouched?: boolean;
  /** The command is not meant for a bare repo whose work tree it happens to run in. */
  readonly isOutsideRepo?: boolean;
}

/** Each of these settings can make git overlook an edit, or change the output that dot reads. */
const SAME_RESULTS: GitConfig = {
  // Before git 2.35, `false` would be taken for the name of a program.
  "core.fsmonitor": "",
  "core.ignoreStat": "false",
  "core.trustCtime": "true",
  "core.checkStat": "default",
  "index.skipHash": "false",
  "color.ui": "false",
  "i18n.logOutputEncoding": "UTF-8",
  "submodule.recurse": "false",
};

/** The `git` on PATH, in one directory, as the user who owns that directory. */
export class Git {
  constructor(
    readonly directory: Path,
    private readonly defaults: GitOptions = {},
  ) {}

  /** The same git with more settings, such as another index. */
  with({ env, config, policy }: GitOptions): Git {
    return new Git(this.directory, {
      env: { ...this.defaults.env, ...env },
      config: { ...this.defaults.config, ...config },
      policy: { ...this.defaults.policy, ...policy },
    });
  }

  /** The same git in another directory. */
  in(directory: Path): Git {
    return new Git(directory, this.defaults);
  }

  /** Runs a command whose failure is an expected answer, and not an error. */
  attempt(args: readonly string[], options: GitOptions = {}): Exit {
    const exit = runQuietly(this.#ownCommand(args, options), options.input);
    if (exit.timedOut) throw this.failure(args, exit);
    return exit;
  }

  bytes(args: readonly string[], options?: GitOptions): Buffer {
    const exit = this.attempt(args, options);
    if (exit.ok) return exit.stdout;
    throw this.failure(args, exit);
  }

  run(args: readonly string[], options?: GitOptions): string {
    return this.bytes(args, options).toString().trimEnd();
  }

  /** The command's output, or undefined if it fails. */
  tryRun(args: readonly string[], options?: GitOptions): string | undefined {
    const { ok, stdout } = this.attempt(args, options);
    return ok ? stdout.toString().trimEnd() : undefined;
  }

  /** The lines of a command's output, without the empty ones. */
  lines(args: readonly string[], options?: GitOptions): string[] {
    return this.run(args, options).split("\n").filter(Boolean);
  }

  /** The records of a command that was given `-z`. */
  records(args: readonly string[], options?: GitOptions): string[] {
    return splitRecords(this.bytes(args, options));
  }

  /** Like `records`, but in the background. A failure gives no records. */
  recordsLater(args: readonly string[]): Promise<string[]> {
    return runQuietlyInBackground(this.#ownCommand(args, {})).then(splitRecords);
  }

  /** Runs a command of dot's own that uses filters, and so may take long or prompt. */
  stream(args: readonly string[], options: GitOptions = {}): Promise<Exit> {
    return runWithMessages(this.#ownCommand(args, options), options.input);
  }

  /**
   * Runs a command that starts the user's hooks, ssh or helpers. They get the user's environment.
   */
  asUser(args: readonly string[], options: GitOptions = {}, program = "git"): Promise<Exit> {
    return runWithMessages(this.#usersCommand(program, args, options), options.input);
  }

  /** Like `asUser`, but git talks to the user itself. Returns its exit code. */
  attached(args: readonly string[]): number {
    return runForUser(this.#usersCommand("git", args, {}));
  }

  /** How to start a command of dot's own, for a caller that runs it in a way of its own. */
  command(args: readonly string[]): Launch {
    return this.#ownCommand(args, {});
  }

  failure(args: readonly string[], exit: Exit): DotError {
    return new DotError(
      "git",
      `git ${args[0]} failed in ${this.directory}: ${quoteFailure(exit)}`,
      exit.timedOut
        ? TIMEOUT_HINT
        : `fix that (see \`${typedGit(this.directory)} status\`), then run the command again`,
    );
  }

  #ownCommand(args: readonly string[], options: GitOptions): Launch {
    const { env, config, policy } = this.with(options).defaults;
    const settings = variablesFor(
      options.untouched ? {} : { ...SAME_RESULTS, ...config, ...policy },
    );
    return this.#launch("git", args, { LANGUAGE: "en", ...env, ...settings });
  }

  #usersCommand(program: string, args: readonly string[], options: GitOptions): Launch {
    const { env, policy = {} } = this.with(options).defaults;
    return this.#launch(program, args, { ...env, ...variablesFor(policy) });
  }

  #launch(program: string, args: readonly string[], added: Environment): Launch {
    const cwd = this.directory;
    const bare = this.defaults.isOutsideRepo ? undefined : bareRepoOf(cwd);
    const place = bare && { GIT_DIR: expand(bare.path), GIT_WORK_TREE: expand(cwd) };
    return { program, args, cwd, env: childEnvironment({ ...place, ...added }), ...readOwner(cwd) };
  }
}

/** A git for a command that creates `path`. It runs in the nearest directory that exists. */
export function gitAbove(path: Path): Git {
  const directory = [path, ...ancestorsOf(path)].find((each) => stat(each)?.isDirectory());
  return new Git(directory ?? "/", { isOutsideRepo: true });
}

/**
 * Under sudo, the owner of this directory. git runs as that user, so that it leaves no file of
 * root's.
 */
function readOwner(directory: Path): Owner | undefined {
  const stats = IS_ROOT ? stat(directory) : undefined;
  return stats && stats.uid !== 0 ? { uid: stats.uid, gid: stats.gid } : undefined;
}

/** Unlike `-c`, these variables take any key. They go after those that the user has set. */
function variablesFor(config: GitConfig): Record<string, string> {
  let count = Number(env().GIT_CONFIG_COUNT) || 0;
  const variables: Record<string, string> = {};
  for (const [key, value] of Object.entries(config)) {
    variables[`GIT_CONFIG_KEY_${count}`] = key;
    variables[`GIT_CONFIG_VALUE_${count++}`] = value;
    variables.GIT_CONFIG_COUNT = String(count);
  }
  return variables;
}
