import { env, perRun } from "../system/process-context.js";
import { isTerminal, type Stream, terminalWidth, writeTo } from "../system/stdio.js";
import type { Screen } from "../views/output.js";
import { forPipe, forScreen, withoutColour } from "../views/screen-text.js";

const CLEAR_LINE = "\r\x1b[K";

const statusLine = perRun(() => ({ isShown: false }));
const colour = perRun((): { isChosen?: boolean } => ({}));

/** All of dot's output passes through here. */
export const terminal = {
  /** Prints a result on stdout. */
  print: (output: string | Buffer): void => writeLines("stdout", output),

  /** Prints a warning, an error or anything else that is not a result, on stderr. */
  printAside: (output: string): void => writeLines("stderr", output),

  /** Shows one temporary line on stderr, if that is a terminal. An empty line clears it. */
  status(line: string): void {
    const state = statusLine();
    if (line === "" ? !state.isShown : !isTerminal("stderr") || env().TERM === "dumb") return;
    state.isShown = line !== "";
    writeTo("stderr", CLEAR_LINE + forScreen(line));
  },

  /** Turns colour on or off, whatever the terminal and the environment say. */
  chooseColour(isOn: boolean): void {
    colour().isChosen = isOn;
  },

  /** The text that `print` would write. */
  format: (output: string | Buffer): string | Buffer => format("stdout", output),

  /** Whether there is a user who can answer a question. */
  isInteractive: (): boolean => isTerminal("stdin") && isTerminal("stdout"),

  screen: (): Screen => ({
    isPiped: !isTerminal("stdout"),
    hasColour: hasColour(),
    marksWords: hasColour(),
    width: terminalWidth() ?? (Number(env().COLUMNS) || 100),
  }),
};

function hasColour(): boolean {
  const { isChosen } = colour();
  if (isChosen !== undefined) return isChosen;
  const { NO_COLOR, FORCE_COLOR, TERM } = env();
  if (NO_COLOR) return false;
  return FORCE_COLOR ? FORCE_COLOR !== "0" : isTerminal("stdout") && TERM !== "dumb";
}

function writeLines(stream: Stream, output: string | Buffer): void {
  terminal.status("");
  writeTo(stream, format(stream, output));
}

/** Escapes control characters, so a view that forgets `printable` still cannot control the terminal. */
function format(stream: Stream, output: string | Buffer): string | Buffer {
  const isForPerson = stream === "stderr" || isTerminal(stream);
  if (typeof output !== "string") return isForPerson ? forScreen(output.toString()) : output;
  const ended = output === "" || output.endsWith("\n") ? output : `${output}\n`;
  const text = hasColour() ? ended : withoutColour(ended);
  return isForPerson ? forScreen(text) : forPipe(text);
}
