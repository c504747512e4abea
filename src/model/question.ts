import { DotError } from "./errors.js";

/** What a host can store as a variable. */
export type HostValue = string | number | boolean;

/** A variable whose value each host gives for itself. */
export interface Question {
  readonly name: string;
  /** Another name under which it can be answered. */
  readonly alias?: string | undefined;
  readonly prompt: string;
  /** Templates use it until there is an answer. An answer must be of its type. */
  readonly default?: HostValue | undefined;
  /** The type of an answer, where no default tells it. */
  readonly type?: "string" | "boolean" | "number" | undefined;
  readonly choices?: readonly HostValue[] | undefined;
  /** Whether neither this host nor the manifest has set the variable. */
  readonly isOpen: boolean;
}

const YES = /^(?:true|yes|y|on|1)$/i;
const NO = /^(?:false|no|n|off|0)$/i;

/** The value that a typed text stands for. Throws if the question does not allow it. */
export function parseAnswer(typed: string, question: Question | undefined): HostValue {
  const refusal = (allowed: string): DotError =>
    new DotError("usage", `"${typed}" is no answer for ${question?.name}`, `give ${allowed}`);
  if (question?.choices) {
    const choice = question.choices.find((it) => String(it) === typed);
    if (choice === undefined) throw refusal(`one of: ${question.choices.join(", ")}`);
    return choice;
  }
  switch (question?.type ?? typeof question?.default) {
    case "string":
      return typed;
    case "boolean":
      if (!YES.test(typed) && !NO.test(typed)) throw refusal("true or false");
      return YES.test(typed);
    case "number":
      if (!/^-?\d{1,15}(?:\.\d+)?$/.test(typed)) throw refusal("a number");
      return Number(typed);
    default:
      return guessValue(typed);
  }
}

/** A value is text, unless a template would print the switch or the number just as it was typed. */
function guessValue(typed: string): HostValue {
  if (typed === "true" || typed === "false") return typed === "true";
  return /^(?:0|-?[1-9]\d{0,14})$/.test(typed) ? Number(typed) : typed;
}
