import { Home } from "../home.js";
import { configText } from "../repo.js";
import { amount, ratio } from "../results.js";
import type { Rows, Scale } from "../suite.js";
import { warmMedians } from "../timing.js";

const linesOf = (seed: number, count: number): string[] => configText(seed, count).split(/(?<=\n)/);
const reversed = (lines: string[]): string[] => lines.toReversed();
const rewritten = (lines: string[]): string[] => lines.map((line) => `# ${line}`);
const everyTenth = (lines: string[]): string[] =>
  lines.map((line, at) => (at % 10 === 9 ? `# ${line}` : line));
const oneEdit = (lines: string[]): string[] => lines.with(lines.length >> 1, "set edited\n");
const twoDistinct = (lines: string[]): string[] =>
  lines.map((line) => ((line.at(-3) ?? "") < "8" ? "on\n" : "off\n"));

/** A home that has applied these files, and then changed each. */
function editedHome(files: string[][], change: (lines: string[]) => string[]): Home {
  const home = new Home();
  for (const [at, lines] of files.entries()) home.write(`dotfiles/.file${at}`, lines.join(""));
  home.dot(["repo", "add", `${home.path}/dotfiles`]);
  home.dot(["apply"]);
  for (const [at, lines] of files.entries()) home.write(`.file${at}`, change(lines).join(""));
  return home;
}

const timeOf = (home: Home, ...args: string[]): number =>
  home.processorTime([...home.build, ...args], { exit: 1 });

/** Large and heavily changed text, in processor time. */
export async function* text({ size, rounds }: Scale): Rows {
  const files = (count: number, lines: number): string[][] =>
    Array.from({ length: count }, (_, at) => linesOf(at, size(lines)));
  const timesOf = <Name extends string>(works: Record<Name, () => number>) =>
    warmMedians(works, rounds(9));

  for (const [work, texts, change] of [
    ["5 reversed files of 5,000 lines", files(5, 5000), reversed],
    ["20 reversed files of 5,000 lines, 2 distinct", files(20, 5000).map(twoDistinct), reversed],
    ["5 reversed files of 3.5 MB", files(5, 85_000), reversed],
  ] as const) {
    const home = editedHome(texts, change);
    const drift = (...flags: string[]): number => timeOf(home, "drift", ...flags);
    const times = await timesOf({ full: drift, quiet: () => drift("-q") });
    yield ratio(`\`drift\`, ${work}`, times.full, "`drift -q`", times.quiet, 2);
  }

  const small = editedHome([linesOf(0, 10)], oneEdit);
  for (const [work, texts, change] of [
    ["5,000 lines, all changed", files(1, 5000), rewritten],
    ["5,000 lines, reversed", files(1, 5000), reversed],
    ["50,000 lines, 2 distinct, reversed", files(1, 50_000).map(twoDistinct), reversed],
    ["5 MB, one line changed", files(1, 120_000), oneEdit],
    ["5 MB, every tenth line changed", files(1, 120_000), everyTenth],
  ] as const) {
    const home = editedHome(texts, change);
    const times = await timesOf({
      dot: () => timeOf(home, "diff"),
      start: () => timeOf(small, "diff"),
      git: () =>
        home.processorTime(["git", "diff", "--no-index", "dotfiles/.file0", ".file0"], { exit: 1 }),
    });
    const beyond = Math.max(0, times.dot - times.start);
    yield ratio(`\`diff\` beyond start-up, ${work}`, beyond, "git", times.git, 10);
  }
}

/** The peak memory at the limits on text and on a manifest. */
export async function* memory({ size }: Scale): Rows {
  const short = (count: number): string[] =>
    Array.from({ length: size(count) }, (_, at) => `${at}\n`);
  for (const [command, exit, work, lines] of [
    ["diff", 1, "12 MB", linesOf(0, size(280_000))],
    ["diff", 1, "400,000 short lines", short(400_000)],
    ["merge", 0, "32 MB", linesOf(0, size(750_000))],
    ["merge", 0, "2,000,000 short lines", short(2_000_000)],
  ] as const) {
    const home = editedHome([lines], everyTenth);
    home.write("dotfiles/.file0", lines.with(4, "set theirs\n").join(""));
    const peak = home.peakMemory([command], { exit });
    yield amount(`\`${command}\`, ${work}, peak memory`, peak, "MB", 400);
  }

  const home = new Home();
  const keys = Array.from({ length: size(66_000) }, (_, at) => `  ~/.f${at}: { mode: "0600" }\n`);
  home.write("dotfiles/dot.yaml", "");
  home.dot(["repo", "add", `${home.path}/dotfiles`]);
  home.write("dotfiles/dot.yaml", `files:\n${keys.join("")}`);
  yield amount("`drift`, a manifest of 2 MB, peak memory", home.peakMemory(["drift"]), "MB", 400);
}
