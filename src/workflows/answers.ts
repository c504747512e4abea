import type { Context } from "../engine/context.js";
import { executePlan } from "../engine/execute/execute-plan.js";
import { secretSearch } from "../engine/secrets/search.js";
import type { ReadOptions } from "../engine/wanted/open-repos.js";
import { Wanted } from "../engine/wanted/wanted.js";
import { whyNoVariableName } from "../layouts/variables.js";
import {
  encodeVariable,
  readHostVariables,
  readSettings,
  variableSetting,
} from "../ledger/settings.js";
import { DotError } from "../model/errors.js";
import { type Change, NO_CHANGES, type Result } from "../model/plan.js";
import { type HostValue, parseAnswer, type Question } from "../model/question.js";
import { suggest } from "../model/suggest.js";
import { noteSecret } from "../secrets/known-values.js";
import { isSecretName } from "../secrets/names.js";

/** Variables as the user typed them, by name. */
export type TypedAnswers = ReadonlyMap<string, string>;

export type AskQuestion = (question: Question, isSecret: boolean) => Promise<HostValue>;

export interface AnswerOptions {
  readonly typed?: TypedAnswers | undefined;
  /** Asks the questions that are still open. No lock is held meanwhile. */
  readonly ask?: AskQuestion | undefined;
  readonly allowSecret?: boolean | undefined;
  /** The repos, if they have been read already. */
  readonly wanted?: Wanted | undefined;
  readonly reading?: ReadOptions | undefined;
}

export interface Answered extends Result {
  /** A dry run stores nothing, and goes on with these. */
  readonly answers: Readonly<Record<string, HostValue>>;
}

interface Answer {
  readonly name: string;
  readonly value: HostValue;
  readonly isSecret: boolean;
}

/** Stores variables for this host. They stay in the ledger, and never enter a repo. */
export async function answerQuestions(context: Context, options: AnswerOptions): Promise<Answered> {
  const { typed = new Map(), ask, reading = {} } = options;
  if (typed.size === 0 && !ask) return { ...NO_CHANGES, answers: {} };
  const wanted = options.wanted ?? (await readIfPossible(context, reading));
  const questions = listQuestions(wanted);
  if (wanted && typed.size > 0) warnOfDataFile(context, wanted);
  const answers: Answer[] = [];
  for (const [name, text] of typed)
    answers.push(await parse(context, name, text, questions, options));
  let result: Result;
  try {
    let open = stillOpen(questions, answers);
    while (ask && open.length > 0) {
      for (const question of open) {
        const isSecret = asksForSecret(question);
        answers.push({ name: question.name, value: await ask(question, isSecret), isSecret });
      }
      // An answer can lead to a further question.
      const reread = await readIfPossible(context, { ...reading, answers: byName(answers) });
      open = stillOpen(listQuestions(reread), answers);
    }
  } finally {
    // The answers that were given before a Ctrl-C are not asked for again.
    result = await store(context, answers);
  }
  return { ...result, answers: byName(answers) };
}

function stillOpen(
  questions: ReadonlyMap<string, Question>,
  answers: readonly Answer[],
): Question[] {
  const answered = new Set(answers.map(({ name }) => name));
  return [...questions.values()].filter(({ name, isOpen }) => isOpen && !answered.has(name));
}

/** A stored variable has no effect if every repo takes its data from a file. */
function warnOfDataFile({ reporter }: Context, { open }: Wanted): void {
  const files = open.map(({ contents }) => contents.dataFile);
  if (files.length === 0 || !files.every(Boolean)) return;
  reporter.warn(
    `templates take their data from ${files[0]} alone: \`dot edit-config\` changes it, and \`dot init --var\` answers its template again`,
  );
}

function byName(answers: readonly Answer[]): Record<string, HostValue> {
  return Object.fromEntries(answers.map(({ name, value }) => [name, value]));
}

/** A broken manifest asks nothing, and keeps no variable from being stored. */
function readIfPossible(context: Context, reading: ReadOptions): Promise<Wanted | undefined> {
  return Wanted.read(context, reading).catch(() => undefined);
}

/** Checks the names, and keeps secret values out of the log, before anything is changed. */
export function checkTypedAnswers(typed: TypedAnswers = new Map()): void {
  for (const [name, text] of typed) {
    const fault = whyNoVariableName(name);
    if (fault) throw DotError.from(fault);
    if (isSecretName(name)) noteSecret(name, text);
  }
}

/** The change that stores a variable's encoded value, or with null removes it. */
export function planVariable({ ledger }: Context, name: string, after: string | null): Change {
  const key = variableSetting(name);
  const before = readSettings(ledger)[key] ?? null;
  const action = `${after === null ? "unset" : "set"} ${name}`;
  return { path: "~", action, effects: [], records: [{ table: "settings", key, before, after }] };
}

/** Several repos can share a question. */
function listQuestions(wanted: Wanted | undefined): Map<string, Question> {
  const questions = new Map<string, Question>();
  for (const { contents } of wanted?.open ?? []) {
    for (const question of contents.questions?.() ?? []) {
      if (!questions.get(question.name)?.isOpen) questions.set(question.name, question);
    }
  }
  return questions;
}

async function parse(
  { ledger, reporter }: Context,
  typed: string,
  text: string,
  questions: ReadonlyMap<string, Question>,
  { allowSecret }: AnswerOptions,
): Promise<Answer> {
  const question =
    questions.get(typed) ?? [...questions.values()].find(({ alias }) => alias === typed);
  const name = question?.name ?? typed;
  const value = parseAnswer(text, question);
  if (question && asksForSecret(question)) return { name, value, isSecret: true };
  const { findSecrets } = await secretSearch(ledger);
  const hasSecretName = !question && isSecretName(name);
  if (!allowSecret && (hasSecretName || findSecrets("/", Buffer.from(text)).length > 0)) {
    throw new DotError(
      "secret",
      `${name} looks like a secret, and the ledger would hold it in clear`,
      "take it from a password manager, with `secrets` in the manifest; `dot vars set --allow-secret` stores it as it is",
    );
  }
  const meant = question ? undefined : suggest(name, [...questions.keys()]);
  if (meant) reporter.warn(`no question is named ${name}; did you mean "${meant}"?`);
  return { name, value, isSecret: false };
}

function asksForSecret({ name, choices, default: value }: Question): boolean {
  return isSecretName(name) && !choices && typeof value !== "boolean";
}

function store(context: Context, answers: readonly Answer[]): Promise<Result> {
  if (answers.length === 0) return Promise.resolve(NO_CHANGES);
  return context.exclusive(() => {
    const stored = readHostVariables(context.ledger);
    const changes = answers
      .filter(({ name, value }) => stored[name] !== value)
      .map(({ name, value, isSecret }) => {
        const encoded =
          isSecret && !context.dryRun
            ? context.write(() => encodeVariable(value, true))
            : encodeVariable(value, false);
        return planVariable(context, name, encoded);
      });
    return executePlan(context, { changes, skipped: [], atomic: true });
  });
}
