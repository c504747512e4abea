import type { ChildProcess } from "node:child_process";
import { processContext } from "./process-context.js";
import { type CapturedResult, childProcess, type Launch, spawnOptions } from "./processes.js";
import { END_SIGNALS } from "./signals.js";
import { isTerminal } from "./stdio.js";

export interface StreamOptions {
  readonly input: Buffer | string;
  /** Seconds without any output after which the program is ended, with all its children. */
  readonly silenceLimit: number | undefined;
  /** Gets each piece of the program's stderr, unless that goes straight to a terminal. */
  onStderr(text: string): void;
}

export type StreamedResult = Pick<CapturedResult, "status" | "stdout" | "timedOut">;

/** How long a program that was asked to end gets to remove its lock files. */
const GRACE_MS = 2000;
/** A background process, such as ssh's master connection, can hold the pipes open for hours. */
export const DRAIN_MS = 100;

/**
 * Runs a program whose messages must reach the user at once. If stderr is a terminal, the program
 * gets the terminal itself, because ssh asks for a security key only there. With a `silenceLimit`,
 * the program gets a session of its own, so that it cannot open a prompt.
 */
export function runStreamed(
  launch: Launch,
  { input, silenceLimit, onStderr }: StreamOptions,
): Promise<StreamedResult> {
  const child = childProcess().spawn(launch.program, launch.args, {
    ...spawnOptions(launch),
    detached: silenceLimit !== undefined,
    stdio: ["pipe", "pipe", isTerminal("stderr") ? processContext().stdio.stderr : "pipe"],
  });
  const watchdog = silenceLimit === undefined ? undefined : new Watchdog(child, silenceLimit);
  const stdout: Buffer[] = [];
  child.stdin?.on("error", () => {}).end(input);
  child.stdout?.on("data", (chunk: Buffer) => {
    watchdog?.restart();
    stdout.push(chunk);
  });
  child.stderr?.setEncoding("utf8").on("data", (text: string) => {
    watchdog?.restart();
    onStderr(text);
  });

  return new Promise<StreamedResult>((resolve, reject) => {
    const finish = (status: number | null): void => {
      for (const pipe of [child.stdout, child.stderr]) pipe?.destroy();
      resolve({ status, stdout: Buffer.concat(stdout), timedOut: watchdog?.hasFired ?? false });
    };
    child.on("error", reject);
    child.on("close", finish);
    child.on("exit", (status) => setTimeout(() => setImmediate(finish, status), DRAIN_MS).unref());
  }).finally(() => watchdog?.stop());
}

/** Ends a detached program's process group when it stays silent, or when dot is told to end. */
export class Watchdog {
  hasFired = false;
  readonly #timer: NodeJS.Timeout;

  constructor(
    private readonly child: ChildProcess,
    seconds: number,
  ) {
    this.#timer = setTimeout(() => this.fire(), seconds * 1000);
    for (const signal of END_SIGNALS) process.once(signal, this.#forward);
  }

  fire(): void {
    this.#signal("SIGTERM");
    this.hasFired = true;
    setTimeout(() => this.#signal("SIGKILL"), GRACE_MS).unref();
  }

  restart(): void {
    this.#timer.refresh();
  }

  stop(): void {
    clearTimeout(this.#timer);
    for (const signal of END_SIGNALS) process.off(signal, this.#forward);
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
