import { fstatSync, statSync, writeSync } from "node:fs";
import { errorCode } from "../model/errors.js";
import { forPipe, forScreen } from "./screen-text.js";

// Plain descriptors throughout: touching process.stdout loads Node's streams, at every start.

const STDIN = 0;
const STDOUT = 1;
const STDERR = 2;
const CLEAR_LINE = "\r\x1b[K";

const terminals: boolean[] = [];
let showsStatus = false;

function isTerminal(descriptor: number): boolean {
  terminals[descriptor] ??= mayBeTerminal(descriptor) && require("node:tty").isatty(descriptor);
  return terminals[descriptor] === true;
}

function mayBeTerminal(descriptor: number): boolean {
  const stats = fstatSync(descriptor);
  return stats.isCharacterDevice() && stats.rdev !== statSync("/dev/null").rdev;
}

function write(descriptor: number, data: string | Buffer): void {
  const bytes = typeof data === "string" ? Buffer.from(data) : data;
  for (let at = 0; at < bytes.length; ) {
    try {
      at += writeSync(descriptor, bytes, at);
    } catch (error) {
      // The reader has seen enough, as `head` does.
      if (errorCode(error) === "EPIPE" || errorCode(error) === "ECONNRESET") return;
      if (errorCode(error) !== "EAGAIN") throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1);
    }
  }
}

/** All output passes here, so a view that forgets `printable` still cannot steer the terminal. */
function writeLines(descriptor: number, output: string | Buffer): void {
  terminal.status("");
  const isOpen = typeof output === "string" && output !== "" && !output.endsWith("\n");
  const whole = isOpen ? `${output}\n` : output;
  if (descriptor === STDERR || isTerminal(descriptor)) write(descriptor, forScreen(String(whole)));
  else write(descriptor, typeof whole === "string" ? forPipe(whole) : whole);
}

export const terminal = {
  /** Results. */
  print: (output: string | Buffer): void => writeLines(STDOUT, output),

  /** Warnings, errors and whatever else is no result. */
  printAside: (output: string): void => writeLines(STDERR, output),

  /** One passing line on stderr, if that is a terminal. An empty one clears it. */
  status(line: string): void {
    if (line === "" ? !showsStatus : !isTerminal(STDERR) || process.env.TERM === "dumb") return;
    showsStatus = line !== "";
    write(STDERR, CLEAR_LINE + forScreen(line));
  },

  isPiped: (): boolean => !isTerminal(STDOUT),

  /** Whether there is somebody to ask. */
  isInteractive: (): boolean => isTerminal(STDIN) && isTerminal(STDOUT),

  hasColour(): boolean {
    const { NO_COLOR, FORCE_COLOR, TERM } = process.env;
    if (NO_COLOR) return false;
    return FORCE_COLOR ? FORCE_COLOR !== "0" : isTerminal(STDOUT) && TERM !== "dumb";
  },

  width: (): number =>
    (isTerminal(STDOUT) && process.stdout.columns) || Number(process.env.COLUMNS) || 100,
};
