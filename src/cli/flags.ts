import { Args, Flags } from "@oclif/core";
import { DotError } from "../model/errors.js";

export const json = Flags.boolean({ summary: "Print JSON." });

/** Every command that changes something has this flag. */
export const dryRun = Flags.boolean({ char: "n", summary: "Print the plan and change nothing." });

export const actions = Flags.boolean({
  summary: "Run the repos' actions and set-up steps.",
  default: true,
  allowNo: true,
});

export const variables = Flags.string({
  summary: "Answer a question, or set another variable, for this host.",
  helpValue: "NAME=VALUE",
  multiple: true,
  multipleNonGreedy: true,
});

/** The values of `--var`, by name. */
export function parseVariables(written: readonly string[] = []): Map<string, string> {
  return new Map(
    written.map((each) => {
      const [, name, value = ""] = /^([^=]+)=(.*)$/s.exec(each) ?? [];
      if (name !== undefined) return [name, value];
      throw new DotError("usage", "--var needs a name and a value", "write it as --var name=value");
    }),
  );
}

export const allowSecret = Flags.boolean({ summary: "Store what looks like a secret as it is." });

export const reveal = Flags.boolean({ summary: "Show secrets." });

export const pager = Flags.boolean({
  summary: "On a terminal, send long output through the pager.",
  default: true,
  allowNo: true,
});

export const allowDeletions = Flags.boolean({
  summary: "Go on although the manifest, or most sources, were deleted.",
});

export const followRewrite = Flags.boolean({
  summary: "Take the remote's history after a rewrite, and keep this host's unpushed work.",
});

/** A flag that may stand without its value, as git's `--color` does. It then means `bare`. */
export const withOptionalValue = Flags.custom<string, { bare: string }>();

export const color = withOptionalValue({
  summary: "When to use colour; alone, always.",
  options: ["always", "never", "auto"],
  bare: "always",
});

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
