import type { Finding } from "../model/finding.js";
import type { Path } from "../model/paths.js";
import { chooseSome } from "./prompts.js";

/** Asks which new files the repo should take, and which deleted ones it should drop. */
export function offerToSave(findings: readonly Finding[]): Promise<Path[]> {
  const choices = findings.map(({ path, state }) => ({
    value: path,
    label: `${state === "orphan" ? "add " : "drop"}  ${path}`,
  }));
  return chooseSome("These files are new or deleted. Which should the repo follow?", choices);
}
