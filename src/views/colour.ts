import type { State } from "../model/state.js";
import { colourCode } from "./screen-text.js";

const CODES = {
  bold: 1,
  dim: 2,
  red: 31,
  green: 32,
  yellow: 33,
  blue: 34,
  magenta: 35,
  cyan: 36,
} as const;

const RESET = 0;
const INVERSE = 7;
const NOT_INVERSE = 27;

export type Colour = keyof typeof CODES;

export const STATE_COLOURS: Readonly<Record<State, Colour>> = {
  ok: "green",
  modified: "yellow",
  outdated: "cyan",
  conflict: "red",
  new: "cyan",
  missing: "yellow",
  unlinked: "blue",
  mode: "blue",
  leftover: "magenta",
  orphan: "magenta",
  error: "red",
};

/** The terminal removes the colour again where it is not wanted. */
export function paint(colour: Colour | undefined, text: string): string {
  return colour ? colourCode(CODES[colour]) + text + colourCode(RESET) : text;
}

/** Makes a part of a painted text stand out, in the same colour. */
export function highlight(text: string): string {
  return colourCode(INVERSE) + text + colourCode(NOT_INVERSE);
}
