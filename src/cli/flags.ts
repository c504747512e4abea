import * as Args from "@oclif/core/args";
import * as Flags from "@oclif/core/flags";

// oclif's main entry loads all of oclif. Commands take `Args` and `Flags` from here.
export { Args, Flags };

export const json = Flags.boolean({ summary: "Print JSON." });

/** The flags of every command that changes something. */
export const changing = {
  "dry-run": Flags.boolean({ summary: "Print the plan and change nothing." }),
  json,
};

export const repo = Flags.string({
  summary: "Only this repo.",
  env: "DOT_REPO",
  helpValue: "NAME",
});

export const preview = Flags.string({
  char: "p",
  summary: "Look as this profile would, and record nothing.",
  helpValue: "NAME",
});

export const paths = Args.string({
  description: "Only these files or directories.",
  multiple: true,
});

export const file = Args.string({ description: "A managed file.", required: true });
