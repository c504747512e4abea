export interface Row {
  readonly work: string;
  /** The columns after "Work". */
  readonly cells: readonly string[];
  readonly isOverBound: boolean;
}

export const number = (value: number): string => value.toLocaleString("en");

const duration = (ms: number): string =>
  ms < 1000 ? `${ms.toFixed(0)} ms` : `${(ms / 1000).toFixed(2)} s`;

/** A row that compares two times. Without a bound it is there for information. */
export function ratio(
  work: string,
  time: number,
  against: string,
  baseline: number,
  bound?: number,
): Row {
  const value = time / baseline;
  return {
    work,
    cells: [
      duration(time),
      `${against}, ${duration(baseline)}`,
      `${value.toFixed(2)}×`,
      bound === undefined ? "" : `${bound}×`,
    ],
    isOverBound: bound !== undefined && value > bound,
  };
}

/** A row for an amount that must stay at or under a bound. */
export function amount(work: string, value: number, unit: string, bound: number): Row {
  const shown = (each: number): string => `${number(Number(each.toFixed(1)))} ${unit}`.trim();
  return { work, cells: [shown(value), "", "", shown(bound)], isOverBound: value > bound };
}

export function skipped(work: string, peer: string): Row {
  return { work, cells: ["", `${peer} is not installed`, "", ""], isOverBound: false };
}

export const line = ({ work, cells }: Row): string => `| ${[work, ...cells].join(" | ")} |`;

export const HEADER = "| Work | dot | Against | Ratio | Bound |\n| --- | --: | --- | --: | --: |";
