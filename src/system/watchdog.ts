import type { ChildProcess } from "node:child_process";
import { END_SIGNALS } from "./signals.js";

/** How long a program that was asked to end gets to remove its lock files. */
const GRACE_MS = 2000;

/** A background process, such as ssh's master connection, can hold the pipes open for hours. */
const DRAIN_MS = 100;

/** Gives a program's status once it has ended and its output has been read. */
export function waitForExit(child: ChildProcess): Promise<number | null> {
  return new Promise((resolve) => {
    child.on("close", resolve);
    child.on("exit", (status) => setTimeout(() => setImmediate(resolve, status), DRAIN_MS).unref());
  });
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
