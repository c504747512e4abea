import { Args, Flags } from "@oclif/core";

export const json = Flags.boolean({ summary: "Print JSON." });

/** Every command that changes something has this flag. */
export const dryRun = Flags.boolean({ summary: "Print the plan and change nothing." });

export const actions = Flags.boolean({
  summary: "Run the repos' actions.",
  default: true,
  allowNo: true,
});

export const allowSecret = Flags.boolean({ summary: "Store what looks like a secret as it is." });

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
