import { type ChildProcess, execFile, spawn, spawnSync } from "node:child_process";
import { writeSync } from "node:fs";
import { isatty } from "node:tty";
import { DotError, errorCode } from "../model/errors.js";
import { MIB } from "../model/limits.js";
import type { Owner } from "../model/snapshot.js";
import { isProgress, withoutCredentials } from "./messages.js";

/** A program to start. All paths are absolute. */
export interface Launch extends Partial<Owner> {
  readonly program: string;
  readonly args: readonly string[];
  readonly cwd: string;
  readonly env: NodeJS.ProcessEnv;
  readonly input: Buffer | string;
}

export interface Exit {
  readonly ok: boolean;
  readonly status: number | null;
  readonly stdout: Buffer;
  /** Empty if it went straight to the terminal. */
  readonly stderr: string;
  /** dot ended the program, because it was silent for too long. */
  readonly timedOut: boolean;
}

const MAX_OUTPUT = 1024 * MIB;

const STDERR = 2;
const DEFAULT_SILENCE_SECONDS = 45;
/** How long a program that was asked to end gets to remove its lock files. */
const GRACE_MS = 2000;
/** A background process, such as ssh's master connection, can hold the pipes open for hours. */
const DRAIN_MS = 100;
const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

/** How many seconds a program may be silent. With a terminal there is no limit: Ctrl-C ends it. */
export function silenceLimit(): number | undefined {
  if (isatty(0) || isatty(STDERR)) return undefined;
  const written = process.env.DOT_GIT_TIMEOUT || String(DEFAULT_SILENCE_SECONDS);
  if (/^\d{1,6}$/.test(written) && Number(written) > 0) return Number(written);
  const message = `DOT_GIT_TIMEOUT is "${written}", which is not a number of seconds`;
  throw new DotError("usage", message, "give it a whole number above 0, such as 300");
}

/** Runs a program that has nothing to say to the user. */
export function runCaptured({ program, args, ...options }: Launch): Exit {
  const limit = silenceLimit();
  const { status, stdout, stderr, error } = spawnSync(program, args, {
    ...options,
    maxBuffer: MAX_OUTPUT,
    timeout: limit && limit * 1000,
  });
  const timedOut = errorCode(error) === "ETIMEDOUT";
  if (error && !timedOut && errorCode(error) !== "EPIPE") throw launchError(program, error);
  return { ok: status === 0 && !timedOut, status, stdout, stderr: stderr.toString(), timedOut };
}

/** Like `runCaptured`, but dot goes on working meanwhile. A failure gives no output. */
export function runCapturedLater({ program, args, input, ...options }: Launch): Promise<Buffer> {
  const timeout = (silenceLimit() ?? 0) * 1000;
  return new Promise((resolve) => {
    const child = execFile(
      program,
      args,
      { ...options, timeout, encoding: "buffer", maxBuffer: MAX_OUTPUT },
      (error, stdout) => resolve(error ? Buffer.alloc(0) : stdout),
    );
    child.stdin?.on("error", () => {}).end(input);
  });
}

/**
 * Runs a program that may start hooks, filters, ssh or a credential helper. What they say reaches
 * the user at once. A terminal is handed over itself, as ssh asks for a touch of a security key
 * only there. Without one, the program gets a session of its own, so that it cannot open a
 * prompt, and is ended together with its children once it has been silent for too long.
 */
export function runStreamed({ program, args, input, ...options }: Launch): Promise<Exit> {
  const limit = silenceLimit();
  const child = spawn(program, args, {
    ...options,
    detached: limit !== undefined,
    stdio: ["pipe", "pipe", isatty(STDERR) ? "inherit" : "pipe"],
  });
  const watchdog = limit === undefined ? undefined : new Watchdog(child, limit);
  const stdout: Buffer[] = [];
  let stderr = "";
  child.stdin?.on("error", () => {}).end(input);
  child.stdout?.on("data", (chunk: Buffer) => {
    watchdog?.restart();
    stdout.push(chunk);
  });
  child.stderr?.setEncoding("utf8").on("data", (chunk: string) => {
    watchdog?.restart();
    const said = chunk.replace(/[^\r\n]*(?:\r\n?|\n|$)/g, (line) => (isProgress(line) ? "" : line));
    stderr += said;
    passOn(withoutCredentials(said));
  });
  return new Promise<Exit>((resolve, reject) => {
    const finish = (status: number | null): void => {
      const timedOut = watchdog?.hasFired ?? false;
      for (const pipe of [child.stdout, child.stderr]) pipe?.destroy();
      const ok = status === 0 && !timedOut;
      resolve({ ok, status, stdout: Buffer.concat(stdout), stderr, timedOut });
    };
    child.on("error", (error) => reject(launchError(program, error)));
    child.on("close", finish);
    child.on("exit", (status) => setTimeout(() => setImmediate(finish, status), DRAIN_MS).unref());
  }).finally(() => watchdog?.stop());
}

/** Lets Ctrl-C end the running git, and dot only once it has rolled back and called the result. */
export function deferSignals(): () => void {
  let received: NodeJS.Signals | undefined;
  const note = (signal: NodeJS.Signals): void => {
    received = signal;
  };
  for (const signal of SIGNALS) process.on(signal, note);
  return () => {
    for (const signal of SIGNALS) process.off(signal, note);
    if (received) process.kill(process.pid, received);
  };
}

/** Ends a detached program's process group when it stays silent, or when dot is told to end. */
class Watchdog {
  hasFired = false;
  readonly #timer: NodeJS.Timeout;

  constructor(
    private readonly child: ChildProcess,
    seconds: number,
  ) {
    this.#timer = setTimeout(() => {
      this.#signal("SIGTERM");
      this.hasFired = true;
      setTimeout(() => this.#signal("SIGKILL"), GRACE_MS).unref();
    }, seconds * 1000);
    for (const signal of SIGNALS) process.once(signal, this.#forward);
  }

  restart(): void {
    this.#timer.refresh();
  }

  stop(): void {
    clearTimeout(this.#timer);
    for (const signal of SIGNALS) process.off(signal, this.#forward);
    if (this.hasFired) this.#signal("SIGKILL");
  }

  readonly #forward = (signal: NodeJS.Signals): void => {
    this.#signal(signal);
    process.kill(process.pid, signal);
  };

  #signal(signal: NodeJS.Signals): void {
    try {
      if (this.child.pid) process.kill(-this.child.pid, signal);
    } catch {
      // The whole group has ended already.
    }
  }
}

function passOn(text: string): void {
  try {
    if (text !== "") writeSync(STDERR, text);
  } catch {
    // Nobody reads stderr any more. A failure still quotes the text.
  }
}

function launchError(program: string, error: Error): Error {
  if (program !== "git" || errorCode(error) !== "ENOENT") return error;
  return new DotError("no-git", "git is not installed, or not on PATH", "install git");
}
