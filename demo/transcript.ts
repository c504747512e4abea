// The README is the script: each line of a `console` block that starts with a prompt is run.
import { createMachines, runOn } from "./machines.js";

const BLOCK = /^```console\n(.*?)^```$/gms;
const PROMPT = /^(\w+)\$ (.*)$/gm;

/** Plays a README in `directory`, and returns it with what the commands printed this time. */
export function replay(
  readme: string,
  directory: string,
  show: (step: string) => void = () => {},
): string {
  createMachines(directory);
  return readme.replace(BLOCK, (_, block: string) => {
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
