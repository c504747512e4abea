import type { Context } from "../engine/context.js";
import { executePlan } from "../engine/execute/execute-plan.js";
import { secretSearch } from "../engine/secrets/search.js";
import { findRepo, warnOfUnknown } from "../engine/wanted/open-repos.js";
import { Wanted } from "../engine/wanted/wanted.js";
import { THIS_HOST, type Variable, variablesFrom } from "../layouts/variables.js";
import {
  type HostValue,
  readHostVariables,
  readSettings,
  variableSetting,
} from "../ledger/settings.js";
import { DotError, type Problem, toProblem } from "../model/errors.js";
import type { Result } from "../model/plan.js";
import { MASK } from "../secrets/known-values.js";
import { isSecretName } from "../secrets/names.js";
import { Float, type Value } from "../templates/options.js";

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

/** A template cannot do without the usual meaning of these. */
const RESERVED = new Set(["env", "vars", "profile", "profiles", "host"]);

/** The variables that each repo's templates can use, with the definition that wins. */
export async function listVars(
  context: Context,
  { repo, reveal }: VarsOptions,
): Promise<ListedVariable[]> {
  const only = repo === undefined ? undefined : findRepo(context, repo).name;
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

/** Stores a variable for this host. It stays in the ledger, and never enters a repo. */
export async function setVar(
  context: Context,
  name: string,
  typed: string,
  allowSecret: boolean,
): Promise<Result> {
  if (!/^[A-Za-z_]\w*$/.test(name)) {
    throw new DotError(
      "usage",
      `"${name}" cannot be a variable's name`,
      "use letters, digits and underscores",
    );
  }
  if (RESERVED.has(name)) {
    const hint =
      "choose another name; `dot profile` and `dot hosts rename` change the profile and the host";
    throw new DotError("usage", `${name} is dot's own variable`, hint);
  }
  const { findSecrets } = await secretSearch(context.ledger);
  if (!allowSecret && (isSecretName(name) || findSecrets("/", Buffer.from(typed)).length > 0)) {
    throw new DotError(
      "secret",
      `${name} looks like a secret, and the ledger would hold it in clear`,
      "take it from a password manager, with `commands` in the manifest; `--allow-secret` stores it as it is",
    );
  }
  return store(context, name, JSON.stringify(parseValue(typed)));
}

export function unsetVar(context: Context, name: string): Promise<Result> {
  if (Object.hasOwn(readHostVariables(context.ledger), name)) return store(context, name, null);
  const hint = "`dot vars` shows where each is set; `dot edit` opens the manifest";
  throw new DotError("no-such-variable", `this host has no variable named "${name}"`, hint);
}

/** A value is text, unless a template would print the switch or the number just as it was typed. */
function parseValue(typed: string): HostValue {
  if (typed === "true" || typed === "false") return typed === "true";
  return /^(?:0|-?[1-9]\d{0,14})$/.test(typed) ? Number(typed) : typed;
}

function store(context: Context, name: string, after: string | null): Promise<Result> {
  return context.exclusive(() => {
    const key = variableSetting(name);
    const before = readSettings(context.ledger)[key] ?? null;
    const action = `${after === null ? "unset" : "set"} ${name}`;
    const change = {
      path: "~",
      action,
      effects: [],
      records: [{ table: "settings", key, before, after }],
    } as const;
    return executePlan(context, {
      changes: before === after ? [] : [change],
      skipped: [],
      atomic: true,
    });
  });
}
