import { fstatSync, readSync, statSync, writeSync } from "node:fs";
import { errorCode } from "../model/errors.js";
import { type ProcessContext, perRun, processContext } from "./process-context.js";
import { builtinModule } from "./runtime.js";

export type Stream = keyof ProcessContext["stdio"];

const terminals = perRun(() => new Map<Stream, boolean>());

export function isTerminal(stream: Stream): boolean {
  const known = terminals().get(stream) ?? detectTerminal(processContext().stdio[stream]);
  terminals().set(stream, known);
  return known;
}

/** Writes all of the data before it returns. */
export function writeTo(stream: Stream, data: string | Buffer): void {
  const bytes = typeof data === "string" ? Buffer.from(data) : data;
  for (let at = 0; at < bytes.length; ) {
    try {
      at += whenReady(() => writeSync(processContext().stdio[stream], bytes, at));
    } catch (error) {
      // The reader has closed the pipe, as `head` does.
      if (errorCode(error) === "EPIPE" || errorCode(error) === "ECONNRESET") return;
      throw error;
    }
  }
}

/** All of standard input; undefined if that is more than `limit` bytes. */
export async function readStdin(limit = Number.POSITIVE_INFINITY): Promise<Buffer | undefined> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of processContext().openStdin()) {
    size += chunk.length;
    if (size > limit) return undefined;
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

/** The next line of standard input, without its line end; undefined at the end of the input. */
export function readLine(): string | undefined {
  const bytes: number[] = [];
  const byte = Buffer.alloc(1);
  // Reading ahead would take input that is meant for an action or an editor.
  while (whenReady(() => readSync(processContext().stdio.stdin, byte, 0, 1, null)) === 1) {
    if (byte[0] === 0x0a) return Buffer.from(bytes).toString();
    bytes.push(...byte);
  }
  return bytes.length > 0 ? Buffer.from(bytes).toString() : undefined;
}

/** Another program may have left a descriptor non-blocking. */
function whenReady(transfer: () => number): number {
  for (;;) {
    try {
      return transfer();
    } catch (error) {
      if (errorCode(error) !== "EAGAIN") throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1);
    }
  }
}

/** Undefined if stdout is not a terminal, or the terminal does not know its size. */
export function terminalWidth(): number | undefined {
  return (isTerminal("stdout") && process.stdout.columns) || undefined;
}

export function terminalHeight(): number | undefined {
  return (isTerminal("stdout") && process.stdout.rows) || undefined;
}

/** A terminal that does not know its size reports 0, and a prompt would wrap after every letter. */
export function ensureTerminalSize(): void {
  process.stdout.columns ||= 80;
  process.stdout.rows ||= 24;
}

/** For a library that draws on the terminal itself. */
export function stderrStream(): NodeJS.WriteStream {
  process.stderr.columns ||= 80;
  process.stderr.rows ||= 24;
  return process.stderr;
}

/** `node:tty` is slow to load, and a file, a pipe or /dev/null can be recognised without it. */
function detectTerminal(descriptor: number): boolean {
  const stats = fstatSync(descriptor);
  if (!stats.isCharacterDevice() || stats.rdev === statSync("/dev/null").rdev) return false;
  return builtinModule("node:tty").isatty(descriptor);
}
