import type { Context } from "../engine/context.js";
import { executePlan } from "../engine/execute/execute-plan.js";
import { secretSearch } from "../engine/secrets/search.js";
import { selectedRepoName, warnOfUnknown } from "../engine/wanted/open-repos.js";
import { Wanted } from "../engine/wanted/wanted.js";
import { THIS_HOST, type Variable, variablesFrom } from "../layouts/variables.js";
import { readHostVariables, readSettings, variableSetting } from "../ledger/settings.js";
import { DotError, type Problem, toProblem } from "../model/errors.js";
import type { Result } from "../model/plan.js";
import { MASK } from "../secrets/known-values.js";
import { isSecretName } from "../secrets/names.js";
import { Float, type Value } from "../templates/options.js";
import { answerQuestions, checkTypedAnswers, planVariable } from "./answers.js";

export interface ListedVariable {
  readonly name: string;
  /** Null for a command's output, since listing runs no command to get it. */
  readonly value: unknown;
  readonly command: string | null;
  readonly from: string;
  /** Null for a variable of this host while there is no repo to use it. */
  readonly repo: string | null;
  readonly error?: Problem | undefined;
}

export interface VarsOptions {
  readonly repo?: string | undefined;
  readonly reveal?: boolean | undefined;
}

/** The variables that each repo's templates can use, with the definition that wins. */
export async function listVars(
  context: Context,
  { repo, reveal }: VarsOptions,
): Promise<ListedVariable[]> {
  const only = selectedRepoName(context, repo);
  const { open } = await Wanted.readAll(context);
  warnOfUnknown(context.reporter, open);
  const { maskSecrets } = await secretSearch(context.ledger);
  const mask = (text: string, isSecret: boolean): string => {
    if (reveal) return text;
    return isSecret ? MASK : maskSecrets("/", text);
  };
  const listed = open
    .filter(({ repo }) => only === undefined || repo.name === only)
    .flatMap(({ repo, contents }) =>
      (contents.variables?.() ?? []).map((it) => describe(it, repo.name, mask)),
    );
  if (listed.length > 0) return listed;
  return variablesFrom(THIS_HOST, readHostVariables(context.ledger)).map((it) =>
    describe(it, null, mask),
  );
}

type Mask = (text: string, isSecret: boolean) => string;

function describe(
  { name, from, command, value }: Variable,
  repo: string | null,
  mask: Mask,
): ListedVariable {
  const listed = {
    name,
    value: null,
    command: command === undefined ? null : mask(command, false),
    from,
    repo,
  };
  try {
    return command === undefined
      ? { ...listed, value: toJson(value(), isSecretName(name), mask) }
      : listed;
  } catch (error) {
    return { ...listed, error: toProblem(error) };
  }
}

function toJson(value: Value, isSecret: boolean, mask: Mask): unknown {
  if (value === null || typeof value === "boolean") return value;
  if (value instanceof Float) return toJson(value.value, isSecret, mask);
  if (typeof value !== "object") {
    const masked = mask(String(value), isSecret);
    return masked === String(value) ? value : masked;
  }
  if (Array.isArray(value)) return value.map((item) => toJson(item, isSecret, mask));
  const entries: [Value, Value][] = value instanceof Map ? [...value] : Object.entries(value);
  return Object.fromEntries(
    entries.map(([key, item]) => [key, toJson(item, isSecret || isSecretName(String(key)), mask)]),
  );
}

export function setVar(
  context: Context,
  name: string,
  text: string,
  allowSecret: boolean,
): Promise<Result> {
  const typed = new Map([[name, text]]);
  checkTypedAnswers(typed);
  return answerQuestions(context, { typed, allowSecret });
}

export function unsetVar(context: Context, name: string): Promise<Result> {
  if (readSettings(context.ledger)[variableSetting(name)] === undefined) {
    const hint = "`dot vars` shows where each is set; `dot edit` opens the manifest";
    throw new DotError("no-such-variable", `this host has no variable named "${name}"`, hint);
  }
  return context.exclusive(() =>
    executePlan(context, {
      changes: [planVariable(context, name, null)],
      skipped: [],
      atomic: true,
    }),
  );
}
