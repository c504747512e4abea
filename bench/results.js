export const number = (value) => value.toLocaleString("en");

const duration = (ms) => (ms < 1000 ? `${ms.toFixed(0)} ms` : `${(ms / 1000).toFixed(2)} s`);

/** A row that compares two times. Without `must` it is there for information. */
export function ratio(work, time, against, baseline, { must, aim } = {}) {
  const value = time / baseline;
  return [
    work,
    duration(time),
    `${against}, ${duration(baseline)}`,
    `${value.toFixed(2)}×`,
    must === undefined ? "" : `${must}×`,
    aim === undefined ? "" : `${aim}×`,
    must === undefined ? "" : value > must ? "**missed**" : value <= aim ? "aim met" : "met",
  ];
}

/** A row for an amount that must stay at or under a limit. */
export function amount(work, value, unit, must) {
  const shown = (each) => `${number(Number(each.toFixed(1)))} ${unit}`.trim();
  return [work, shown(value), "", "", shown(must), "", value > must ? "**missed**" : "met"];
}

export function skipped(work, peer) {
  return [work, "", `${peer} is not installed`, "", "", "", "skipped"];
}

export const line = (cells) => `| ${cells.join(" | ")} |`;

export const HEADER = [
  line(["Work", "dot", "Against", "Ratio", "Must", "Aim", "Result"]),
  line(["---", "--:", "---", "--:", "--:", "--:", "---"]),
].join("\n");
