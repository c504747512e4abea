import { DotError } from "../model/errors.js";
import { printable } from "./words.js";

// Ask only where `terminal.isInteractive()`, and never while the ledger is locked.

export interface Choice<T> {
  readonly value: T;
  readonly label: string;
  readonly hint?: string | undefined;
}

/** Ctrl-C or Escape at a question. */
export class Cancelled extends DotError {
  constructor() {
    super("cancelled", "cancelled", "nothing was left half done; run it again when you like");
  }
}

export function confirm(question: string, initialValue = false): Promise<boolean> {
  return ask((clack) => clack.confirm({ message: printable(question), initialValue }));
}

/** One of the choices. The first is where the cursor starts. */
export async function choose<T>(question: string, choices: readonly Choice<T>[]): Promise<T> {
  const options = optionsOf(choices);
  const index = await ask((clack) => clack.select({ message: printable(question), options }));
  return (choices[index] as Choice<T>).value;
}

/** Any of the choices, or none. They start ticked if `ticked` is set. */
export async function chooseSome<T>(
  question: string,
  choices: readonly Choice<T>[],
  ticked = false,
): Promise<T[]> {
  const options = optionsOf(choices);
  const initialValues = ticked ? [...choices.keys()] : [];
  const chosen = await ask((clack) =>
    clack.multiselect({ message: printable(question), options, initialValues, required: false }),
  );
  return choices.filter((_, index) => chosen.includes(index)).map(({ value }) => value);
}

/** A line of text, trimmed. It may be empty. */
export async function askText(question: string, placeholder = ""): Promise<string> {
  const answer = await ask((clack) =>
    clack.text({ message: printable(question), placeholder, defaultValue: "" }),
  );
  return answer.trim();
}

function optionsOf(
  choices: readonly Choice<unknown>[],
): { value: number; label: string; hint?: string }[] {
  return choices.map(({ label, hint }, value) => ({
    value,
    label: printable(label),
    hint: hint && printable(hint),
  }));
}

async function ask<T>(
  prompt: (clack: typeof import("@clack/prompts")) => Promise<T>,
): Promise<Exclude<T, symbol>> {
  // A terminal that does not know its size says 0, and clack would wrap after every letter.
  process.stdout.columns ||= 80;
  process.stdout.rows ||= 24;
  const answer = await prompt(await import("@clack/prompts"));
  if (typeof answer === "symbol") throw new Cancelled();
  return answer as Exclude<T, symbol>;
}
