/** The same numbers below `below` on every run. */
export function randomFrom(seed) {
  let state = seed;
  return (below) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return Math.floor((state / 2 ** 32) * below);
  };
}

export const numbered = (count) => Array.from({ length: count }, (_, at) => `line ${at}\n`);

export const fewDistinct = (count, kinds, random) =>
  Array.from({ length: count }, () => `kind ${random(kinds)}\n`);

export const shuffled = (lines, random) =>
  lines
    .map((line) => [random(2 ** 30), line])
    .sort(([a], [b]) => a - b)
    .map(([, line]) => line);

export const everyTenthEdited = (lines) =>
  lines.map((line, at) => (at % 10 === 9 ? `edited ${line}` : line));
