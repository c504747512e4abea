import { Flags } from "@oclif/core";
import { PROMPT_TYPES, type PromptAnswers, type PromptType } from "../../layouts/tool-view.js";
import { DotError } from "../../model/errors.js";
import { parseVariables } from "../flags.js";

type PromptFlag = `prompt${PromptType}`;
type Written = Readonly<Record<PromptFlag, string[] | undefined>>;

const PAIRS = { helpValue: "TEXT=VALUE", multiple: true, multipleNonGreedy: true } as const;

export const promptString = {
  ...PAIRS,
  summary:
    "Answer a prompt of chezmoi's by its text. So do --promptBool, --promptInt, --promptChoice and --promptMultichoice.",
};

export const promptFlags = {
  promptString: Flags.string(promptString),
  promptBool: Flags.string({ ...PAIRS, hidden: true }),
  promptInt: Flags.string({ ...PAIRS, hidden: true }),
  promptChoice: Flags.string({ ...PAIRS, hidden: true }),
  promptMultichoice: Flags.string({ ...PAIRS, hidden: true }),
};

export const promptDefaults = Flags.boolean({ summary: "Ask no question that has a default." });

export function parsePrompts(flags: Written): PromptAnswers {
  const answersOf = (type: PromptType): Map<string, string> =>
    new Map((flags[`prompt${type}`] ?? []).flatMap((it) => parsePairs(`--prompt${type}`, it)));
  return Object.fromEntries(PROMPT_TYPES.map((it) => [it, answersOf(it)])) as Record<
    PromptType,
    Map<string, string>
  >;
}

/** The variables that `--var` and the prompt flags set. Call it after the context is open, which loads the hasher. */
export async function parseAnswers(
  flags: Written & { readonly var: string[] | undefined },
): Promise<Map<string, string>> {
  const variables = parseVariables(flags.var);
  const answers = Object.values(parsePrompts(flags)).flatMap((it) => [...it]);
  if (answers.length === 0) return variables;
  const { variableFor } = await import("../../layouts/chezmoi/prompts.js");
  for (const [prompt, answer] of answers) variables.set(variableFor(prompt), answer);
  return variables;
}

/** As in Go's flags, a value with several `=` is a line of CSV, with one pair to a field. */
function parsePairs(flag: string, written: string): [string, string][] {
  const fields =
    written.split("=").length <= 2
      ? [written.replace(/^"+|"+$/g, "")]
      : [...written.matchAll(/(?:^|,)(?:"((?:[^"]|"")*)"|([^,]*))/g)].map(
          ([, quoted, plain = ""]) => quoted?.replaceAll('""', '"') ?? plain,
        );
  return fields.map((field) => {
    const [, prompt, answer = ""] = /^([^=]*)=(.*)$/s.exec(field) ?? [];
    if (prompt !== undefined) return [prompt, answer];
    const hint = `write it as ${flag} 'text=value', and a pair that holds a comma in double quotes`;
    throw new DotError("usage", `${flag} needs a prompt's text and a value`, hint);
  });
}
