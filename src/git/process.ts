import { DotError, errorCode } from "../model/errors.js";
import { MIB } from "../model/limits.js";
import { env } from "../system/process-context.js";
import {
  type CaptureOptions,
  exitCodeOf,
  type Launch,
  runAttached,
  runCaptured,
  runInBackground,
} from "../system/processes.js";
import { ignoringInterrupt } from "../system/signals.js";
import { isTerminal, writeTo } from "../system/stdio.js";
import { runStreamed } from "../system/streamed-process.js";
import { isProgress, withoutCredentials } from "./messages.js";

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
const DEFAULT_SILENCE_SECONDS = 45;

/** How many seconds git may be silent. With a terminal there is no limit: Ctrl-C ends it. */
export function silenceLimit(): number | undefined {
  if (isTerminal("stdin") || isTerminal("stderr")) return undefined;
  const written = env().DOT_GIT_TIMEOUT || String(DEFAULT_SILENCE_SECONDS);
  if (/^\d{1,6}$/.test(written) && Number(written) > 0) return Number(written);
  const message = `DOT_GIT_TIMEOUT is "${written}", which is not a number of seconds`;
  throw new DotError("usage", message, "give it a whole number above 0, such as 300");
}

/** Runs a git command that prints nothing for the user. */
export function runQuietly(launch: Launch, input: Buffer | string = ""): Exit {
  const { status, stdout, stderr, error, timedOut } = runCaptured(launch, { ...limits(), input });
  if (error && !timedOut && errorCode(error) !== "EPIPE") throw launchError(launch, error);
  return { ok: status === 0 && !timedOut, status, stdout, stderr, timedOut };
}

/** Like `runQuietly`, but in the background. A failure gives no output. */
export async function runQuietlyInBackground(launch: Launch): Promise<Buffer> {
  const { status, stdout } = await runInBackground(launch, limits());
  return status === 0 ? stdout : Buffer.alloc(0);
}

/** Runs a command that may start hooks, filters, ssh or a credential helper, and shows their messages. */
export async function runWithMessages(launch: Launch, input: Buffer | string = ""): Promise<Exit> {
  let stderr = "";
  const show = (lines: readonly string[]): void => {
    const text = lines.filter((line) => !isProgress(line)).join("");
    stderr += text;
    showMessage(withoutCredentials(text));
  };
  // A chunk can end anywhere, and only a whole line shows whether it is progress or has a password.
  let unfinished = "";
  const onStderr = (chunk: string): void => {
    const lines = (unfinished + chunk).split(/(?<=\n|\r(?!\n))/);
    unfinished = lines.at(-1)?.endsWith("\n") ? "" : (lines.pop() ?? "");
    show(lines);
  };
  const options = { input, silenceLimit: silenceLimit(), onStderr };
  const result = await runStreamed(launch, options).catch((error) => {
    throw launchError(launch, error);
  });
  show([unfinished]);
  return { ...result, stderr, ok: result.status === 0 && !result.timedOut };
}

/** Runs a command on dot's own terminal, and returns its exit code. */
export function runForUser(launch: Launch): number {
  const result = ignoringInterrupt(() => runAttached(launch, { reads: true, printsTo: "stdout" }));
  if (result.error) throw launchError(launch, result.error);
  return exitCodeOf(result);
}

function limits(): CaptureOptions {
  return { timeout: (silenceLimit() ?? 0) * 1000, maxBuffer: MAX_OUTPUT };
}

function showMessage(text: string): void {
  try {
    writeTo("stderr", text);
  } catch {
    // Nobody reads stderr any more. A failure still quotes the text.
  }
}

function launchError({ program }: Launch, error: Error): Error {
  if (program !== "git" || errorCode(error) !== "ENOENT") return error;
  return new DotError(
    "no-git",
    "git is not installed, or not on PATH",
    "install git 2.34 or later; dot needs it to clone and to sync, and for little else",
  );
}
