import { childEnvironment } from "../disk/environment.js";
import { expand } from "../disk/home.js";
import { IS_ROOT } from "../disk/owner.js";
import { stat } from "../disk/read.js";
import { DotError } from "../model/errors.js";
import { ancestorsOf, type Path } from "../model/paths.js";
import { shellPath } from "../model/shell-word.js";
import type { Owner } from "../model/snapshot.js";
import { quoteFailure, TIMEOUT_HINT } from "./messages.js";
import { type Exit, type Launch, runCaptured, runCapturedLater, runStreamed } from "./process.js";
import { splitRecords } from "./records.js";

export type GitConfig = Readonly<Record<string, string>>;

export interface GitOptions {
  readonly input?: Buffer | string;
  readonly env?: Readonly<Record<string, string>>;
  /** For dot's own commands. The user's hooks never see it. */
  readonly config?: GitConfig;
  /** For every command, those that run hooks too. */
  readonly policy?: GitConfig;
  /** Adds no setting at all: for reading the user's own. */
  readonly untouched?: boolean;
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

  /** For a command whose failure is an answer. */
  attempt(args: readonly string[], options: GitOptions = {}): Exit {
    const exit = runCaptured(this.#ownCommand(args, options));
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

  /** The output, or undefined where git says no. */
  ask(args: readonly string[], options?: GitOptions): string | undefined {
    const { ok, stdout } = this.attempt(args, options);
    return ok ? stdout.toString().trimEnd() : undefined;
  }

  /** The records of a command that was given `-z`. */
  records(args: readonly string[], options?: GitOptions): string[] {
    return splitRecords(this.bytes(args, options));
  }

  /** Like `records`, but dot goes on working meanwhile. A failure gives none. */
  recordsLater(args: readonly string[]): Promise<string[]> {
    return runCapturedLater(this.#ownCommand(args, {})).then(splitRecords);
  }

  /** For a command of dot's own that runs filters, and so may take long or prompt. */
  stream(args: readonly string[], options: GitOptions = {}): Promise<Exit> {
    return runStreamed(this.#ownCommand(args, options));
  }

  /** For a command that runs the user's hooks, ssh or helpers: they get the user's environment. */
  asUser(args: readonly string[], options: GitOptions = {}, program = "git"): Promise<Exit> {
    const { env, policy = {} } = this.with(options).defaults;
    return runStreamed(this.#launch(program, args, options, { ...env, ...variablesFor(policy) }));
  }

  failure(args: readonly string[], exit: Exit): DotError {
    return new DotError(
      "git",
      `git ${args[0]} failed in ${this.directory}: ${quoteFailure(exit)}`,
      exit.timedOut
        ? TIMEOUT_HINT
        : `mend that (see \`git -C ${shellPath(this.directory)} status\`), then run the command again`,
    );
  }

  #ownCommand(args: readonly string[], options: GitOptions): Launch {
    const { env, config, policy } = this.with(options).defaults;
    const settings = variablesFor(
      options.untouched ? {} : { ...SAME_RESULTS, ...config, ...policy },
    );
    return this.#launch("git", args, options, { LANGUAGE: "en", ...env, ...settings });
  }

  #launch(
    program: string,
    args: readonly string[],
    { input = "" }: GitOptions,
    added: NodeJS.ProcessEnv,
  ): Launch {
    const [cwd, env] = [expand(this.directory), childEnvironment(added)];
    return { program, args, cwd, env, input, ...ownerOf(this.directory) };
  }
}

/** For a command that creates `path`: it runs in the nearest directory that exists. */
export function gitAbove(path: Path): Git {
  return new Git([path, ...ancestorsOf(path)].find((each) => stat(each)?.isDirectory()) ?? "/");
}

/** Under sudo, the user whose directory this is: git must leave nothing of root's in it. */
function ownerOf(directory: Path): Owner | undefined {
  const stats = IS_ROOT ? stat(directory) : undefined;
  return stats && stats.uid !== 0 ? { uid: stats.uid, gid: stats.gid } : undefined;
}

/** Unlike `-c`, these variables take any key. They go after those that the user has set. */
function variablesFor(config: GitConfig): Record<string, string> {
  let count = Number(process.env.GIT_CONFIG_COUNT) || 0;
  const variables: Record<string, string> = {};
  for (const [key, value] of Object.entries(config)) {
    variables[`GIT_CONFIG_KEY_${count}`] = key;
    variables[`GIT_CONFIG_VALUE_${count++}`] = value;
    variables.GIT_CONFIG_COUNT = String(count);
  }
  return variables;
}
