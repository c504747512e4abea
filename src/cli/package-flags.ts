import { Flags } from "@oclif/core";
import { parseDuration, SECOND } from "../model/duration.js";
import { DotError } from "../model/errors.js";
import { DEFAULT_TIMEOUT, MANAGER_NAMES } from "../packages/package.js";

export const manager = Flags.option({
  char: "m",
  summary: "Only this package manager; may be repeated.",
  options: MANAGER_NAMES,
  multiple: true,
  multipleNonGreedy: true,
  delimiter: ",",
  helpValue: "NAME",
})();

const MAX_TIMEOUT = 86_400;

async function parseSeconds(written: string): Promise<number> {
  const text = written.trim();
  const seconds = (parseDuration(/^[\d.,]+$/.test(text) ? `${text}s` : text) ?? 0) / SECOND;
  if (seconds >= 1 && seconds <= MAX_TIMEOUT) return Math.ceil(seconds);
  const hint = "write seconds, such as 30, or a span, such as 2min";
  throw new DotError("usage", `--timeout takes from a second to a day, not "${written}"`, hint);
}

export const timeout = Flags.custom<number>({ parse: parseSeconds })({
  summary: "How long a manager may take to say what it has.",
  default: DEFAULT_TIMEOUT,
  helpValue: "SECONDS",
});

export const from = Flags.string({
  summary: "Take the lists of this profile.",
  helpValue: "PROFILE",
});
