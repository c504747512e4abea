import { DEFAULT_TIMEOUT, MANAGER_NAMES } from "../catalog/packages/package.js";
import { Flags } from "./flags.js";

export const manager = Flags.option({
  char: "m",
  summary: "Only this package manager; may be repeated.",
  options: MANAGER_NAMES,
  multiple: true,
  multipleNonGreedy: true,
  delimiter: ",",
  helpValue: "NAME",
})();

export const timeout = Flags.integer({
  summary: "How long a manager may take to say what it has.",
  default: DEFAULT_TIMEOUT,
  min: 1,
  max: 86_400,
  helpValue: "SECONDS",
});

export const from = Flags.string({
  summary: "Take the lists of this profile.",
  helpValue: "PROFILE",
});
