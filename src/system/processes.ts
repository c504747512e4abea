import { accessSync, constants, statSync } from "node:fs";
import { delimiter, resolve } from "node:path";
import { errorCode } from "../model/errors.js";
import type { AbsolutePath, Path } from "../model/paths.js";
import type { Owner } from "../model/snapshot.js";
import { expand } from "./home.js";
import { type Environment, processContext } from "./process-context.js";
import { builtinModule } from "./runtime.js";

/** A program to start, without a shell. With `uid` and `gid`, root starts it as that user. */
export interface Launch extends Partial<Owner> {
  readonly program: string;
  readonly args: readonly string[];
  /** By default, the directory in which dot was started. */
  readonly cwd?: Path | undefined;
  readonly env: Environment;
}

export interface CaptureOptions {
  readonly input?: Buffer | string | undefined;
  /** In milliseconds. */
  readonly timeout?: number | undefined;
  readonly killSignal?: NodeJS.Signals;
  /** A program that prints more bytes than this is ended. */
  readonly maxBuffer?: number;
  /** Whether the program gets dot's standard input and error, to ask the user for a password. */
  readonly talksToUser?: boolean | undefined;
}

export interface ProcessResult {
  /** Null if the program did not start, or a signal ended it. */
  readonly status: number | null;
  readonly signal: NodeJS.Signals | null;
  /** Why the program did not start, or why dot ended it. */
  readonly error?: Error | undefined;
}

export interface CapturedResult extends ProcessResult {
  readonly stdout: Buffer;
  readonly stderr: string;
  readonly timedOut: boolean;
}

/** Runs a program, and returns what it printed. */
export function runCaptured(
  launch: Launch,
  { talksToUser, ...options }: CaptureOptions = {},
): CapturedResult {
  const own = processContext().stdio;
  const { status, signal, error, stdout, stderr } = childProcess().spawnSync(
    launch.program,
    launch.args,
    {
      ...spawnOptions(launch),
      ...options,
      stdio: talksToUser ? [own.stdin, "pipe", own.stderr] : "pipe",
    },
  );
  return {
    ...{ status, signal, error },
    stdout: stdout ?? Buffer.alloc(0),
    stderr: stderr?.toString() ?? "",
    timedOut: errorCode(error) === "ETIMEDOUT",
  };
}

/** As `runCaptured`, but dot goes on working meanwhile. */
export function runInBackground(
  launch: Launch,
  { input, ...limits }: CaptureOptions = {},
): Promise<CapturedResult> {
  const options = { ...spawnOptions(launch), ...limits, encoding: "buffer" } as const;
  return new Promise((resolve) => {
    const child = childProcess().execFile(
      launch.program,
      launch.args,
      options,
      (error, stdout, stderr) => {
        const status = error ? error.code : 0;
        const ended =
          typeof status === "number"
            ? { status, signal: null, timedOut: false }
            : {
                status: null,
                signal: error?.signal ?? null,
                timedOut: !!error?.killed,
                error: error ?? undefined,
              };
        resolve({ ...ended, stdout, stderr: stderr.toString() });
      },
    );
    // A program may end without reading its input.
    child.stdin?.on("error", () => {}).end(input);
  });
}

export interface AttachOptions {
  /** Whether the program may read dot's standard input. */
  readonly reads: boolean;
  /** What the program reads instead. */
  readonly input?: Buffer | string;
  /** Where its standard output goes. */
  readonly printsTo: "stdout" | "stderr";
}

/** Runs a program that talks to the user itself, such as an editor or an installer. */
export function runAttached(
  launch: Launch,
  { reads, input, printsTo }: AttachOptions,
): ProcessResult {
  const { stdio } = processContext();
  const stdin = reads ? stdio.stdin : "ignore";
  return childProcess().spawnSync(launch.program, launch.args, {
    ...spawnOptions(launch),
    input,
    stdio: [input === undefined ? stdin : "pipe", stdio[printsTo], stdio.stderr],
  });
}

/** How a program ended, as a shell reports it. */
export function exitCodeOf({ status, signal }: ProcessResult): number {
  return status ?? 128 + (signal ? builtinModule("node:os").constants.signals[signal] : 0);
}

/** Every executable of this name in a list of directories such as `$PATH`, in the list's order. */
export function findPrograms(name: string, searchPath: string, from: Path): AbsolutePath[] {
  return searchPath
    .split(delimiter)
    .map((directory) => resolve(expand(from), directory, name) as AbsolutePath)
    .filter(isExecutableFile);
}

/** The options that every way of starting a program shares. */
export function spawnOptions({
  cwd,
  env,
  uid,
  gid,
}: Launch): Partial<Owner> & { cwd?: string; env: Environment } {
  return { cwd: cwd === undefined ? startDirectory() : expand(cwd), env, uid, gid };
}

/** Loaded at first use, because most runs start no process. */
export function childProcess(): typeof import("node:child_process") {
  return builtinModule("node:child_process");
}

/** A program can inherit a directory that has been deleted, but cannot be given its name. */
function startDirectory(): string | undefined {
  try {
    return processContext().cwd();
  } catch {
    return undefined;
  }
}

function isExecutableFile(path: AbsolutePath): boolean {
  try {
    // Most directories of $PATH lack the program, and an error for each of them is slow.
    if (!statSync(path, { throwIfNoEntry: false })?.isFile()) return false;
    accessSync(path, constants.X_OK);
    return true;
  } catch {
    return false;
  }
}
