// A page is its own script: each line of a `console` block that starts with a prompt is run.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { root } from "../scripts/root.js";
import { createMachines, runOn } from "./machines.js";

const BLOCK = /^```console\n(.*?)^```$/gms;
const PROMPT = /^(\w+)\$ (.*)$/gm;

/** The pages that are played, each with the files that its laptop starts with. */
const STARTING_FILES = {
  "README.md": { ".vimrc": "set number\n", ".zshrc": "export EDITOR=vim\n" },
  "docs/tutorial.md": {},
};

type PlayedPage = keyof typeof STARTING_FILES;

export const PLAYED_PAGES = Object.keys(STARTING_FILES) as PlayedPage[];

/** Plays a page in `directory`, and returns its text with what the commands printed this time. */
export function replay(
  page: PlayedPage,
  directory: string,
  show: (step: string) => void = () => {},
): string {
  createMachines(directory, STARTING_FILES[page]);
  return readFileSync(join(root, page), "utf8").replace(BLOCK, (_, block: string) => {
    const steps = [...block.matchAll(PROMPT)].map(([prompt, host = "", line = ""]) => {
      const output = runOn(directory, host, line);
      const step = `${prompt}\n${output}${output === "" ? "" : "\n"}`;
      show(step);
      return step;
    });
    return `\`\`\`console\n${steps.join("").trimEnd()}\n\`\`\``;
  });
}

/** Hides what differs from run to run: times, ages and git's commit ids. */
export function timeless(text: string): string {
  return text
    .replace(/\d{4}-\d\d-\d\d \d\d:\d\d/g, "<time>")
    .replace(/(just now|\d+ minutes? ago) */g, "<age> ")
    .replace(/\b[0-9a-f]{7}\b/g, "<commit>");
}
