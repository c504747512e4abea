import { Args, Flags } from "@oclif/core";
import { DATA_FORMATS, TARGET_TYPES } from "../../layouts/tool-view.js";

export const targets = Args.string({ description: "Targets.", multiple: true, required: true });

export const types = {
  include: Flags.string({
    char: "i",
    summary: `Only these types, with commas between them: ${TARGET_TYPES.join(", ")}.`,
    helpValue: "TYPES",
  }),
  exclude: Flags.string({ char: "x", summary: "Not these types.", helpValue: "TYPES" }),
};

export const recursive = Flags.boolean({
  char: "r",
  summary: "Take a directory with all that it holds.",
  default: true,
  allowNo: true,
});

export const output = Flags.string({
  char: "o",
  summary: "Write to this file instead, as `>` would.",
  helpValue: "FILE",
});

export const format = Flags.option({
  char: "f",
  summary: "How to write the data.",
  options: DATA_FORMATS,
})();

export const listStyle = {
  "nul-path-separator": Flags.boolean({
    // oclif's type allows only letters, and its parser any character.
    char: "0" as "o",
    summary: "End each path with a NUL.",
  }),
  tree: Flags.boolean({ char: "t", summary: "Print an indented tree." }),
};
