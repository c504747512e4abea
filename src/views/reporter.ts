import type { Problem } from "../model/errors.js";
import type { Reporter } from "../workflows/session/session.js";
import { paint } from "./colour.js";
import { terminal } from "./terminal.js";
import { printableLines } from "./words.js";

/** Work shorter than this shows no progress. */
const QUIET_MS = 400;
const REDRAW_MS = 100;

const said = new Set<string>();
let nextDraw = Date.now() + QUIET_MS;

function sayOnce(line: string): void {
  if (!said.has(line)) terminal.printAside(line);
  said.add(line);
}

export const reporter: Reporter & { fail(problem: Problem): void } = {
  warn: (message) => sayOnce(`${paint("yellow", "warning:")} ${printableLines(message)}`),

  note: (message) => sayOnce(`${paint("cyan", "note:")} ${printableLines(message)}`),

  progress(label, done, total) {
    if (done >= total) return terminal.status("");
    if (Date.now() < nextDraw) return;
    nextDraw = Date.now() + REDRAW_MS;
    terminal.status(`${label} ${done}/${total}`);
  },

  fail({ message, hint }) {
    terminal.printAside(`${paint("red", "error:")} ${printableLines(message)}`);
    terminal.printAside(`${paint("cyan", "hint:")} ${printableLines(hint)}`);
  },
};
