import type { Row } from "./results.js";

/** Scales a suite down for `--smoke`. */
export interface Scale {
  size(full: number): number;
  rounds(full: number): number;
}

export type Rows = AsyncGenerator<Row>;
