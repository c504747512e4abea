import { processContext } from "./process-context.js";
import { type CapturedResult, childProcess, type Launch, spawnOptions } from "./processes.js";
import { isTerminal } from "./stdio.js";
import { Watchdog, waitForExit } from "./watchdog.js";

export interface StreamOptions {
  readonly input: Buffer | string;
  /** Seconds without any output after which the program is ended, with all its children. */
  readonly silenceLimit: number | undefined;
  /** Gets each piece of the program's stderr, unless that goes straight to a terminal. */
  onStderr(text: string): void;
}

export type StreamedResult = Pick<CapturedResult, "status" | "stdout" | "timedOut">;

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
    waitForExit(child).then(finish);
  }).finally(() => watchdog?.stop());
}
