import { once } from "node:events";
import { childProcess, type Launch, spawnOptions } from "./processes.js";
import { Watchdog, waitForExit } from "./watchdog.js";

export interface PipeOptions {
  readonly input?: string | undefined;
  /** Seconds without any output after which the program is ended, with all its children. */
  readonly silenceLimit: number;
  /** Is called whenever the program writes to stderr. If it throws, the program is ended. */
  readonly onActivity?: (() => void) | undefined;
}

/** A program has ended with a status other than 0, or was ended for its silence. */
export class ProgramFailed extends Error {
  constructor(
    readonly status: number | null,
    readonly stderr: string,
    readonly timedOut: boolean,
  ) {
    super(stderr);
  }
}

const KEPT_STDERR = 16_384;

/**
 * Yields a program's output as it comes, and ends the program if the caller stops reading. The
 * program gets a session of its own and no terminal, so it cannot open a prompt.
 */
export async function* readOutput(
  launch: Launch,
  { input = "", silenceLimit, onActivity }: PipeOptions,
): AsyncGenerator<Buffer> {
  const options = { ...spawnOptions(launch), detached: true };
  const child = childProcess().spawn(launch.program, launch.args, options);
  await once(child, "spawn");
  const watchdog = new Watchdog(child, silenceLimit);
  const ended = waitForExit(child);
  let stderr = "";
  let objection: unknown;
  child.stdin.on("error", () => {}).end(input);
  child.stderr.setEncoding("utf8").on("data", (text: string) => {
    watchdog.restart();
    stderr = (stderr + text).slice(-KEPT_STDERR);
    try {
      onActivity?.();
    } catch (error) {
      objection ??= error;
      watchdog.fire();
    }
  });
  try {
    for await (const chunk of child.stdout) {
      watchdog.restart();
      yield chunk;
    }
    const status = await ended;
    if (objection) throw objection;
    if (status !== 0) throw new ProgramFailed(status, stderr, watchdog.hasFired);
  } finally {
    if (child.exitCode === null && child.signalCode === null) watchdog.fire();
    await ended;
    child.stderr.destroy();
    watchdog.stop();
  }
}
