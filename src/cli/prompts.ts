import { DotError } from "../model/errors.js";
import { ensureTerminalSize, stderrStream } from "../system/stdio.js";
import { printable } from "../views/format.js";

// Ask only if `terminal.isInteractive()`, and never while the ledger is locked.

/** One option of a question. */
export interface Choice<T> {
  readonly value: T;
  readonly label: string;
  readonly hint?: string | undefined;
}

/** The user pressed Ctrl-C or Escape at a question. */
export class Cancelled extends DotError {
  constructor() {
    super("cancelled", "cancelled", "nothing was left half done; run it again when you like");
  }
}

export function confirm(question: string, initialValue = false): Promise<boolean> {
  return ask((clack) => clack.confirm({ message: printable(question), initialValue }));
}

/** Asks for one of the choices. The cursor starts on the first. */
export async function choose<T>(question: string, choices: readonly Choice<T>[]): Promise<T> {
  const options = toOptions(choices);
  const index = await ask((clack) => clack.select({ message: printable(question), options }));
  return (choices[index] as Choice<T>).value;
}

/** Asks for any number of the choices. They start ticked if `ticked` is set. */
export async function chooseSome<T>(
  question: string,
  choices: readonly Choice<T>[],
  ticked = false,
): Promise<T[]> {
  const options = toOptions(choices);
  const initialValues = ticked ? [...choices.keys()] : [];
  const chosen = await ask((clack) =>
    clack.multiselect({ message: printable(question), options, initialValues, required: false }),
  );
  return choices.filter((_, index) => chosen.includes(index)).map(({ value }) => value);
}

/** Asks for a passphrase, on stderr. Nothing of it is shown, not even its length. */
export async function askForPassphrase(question: string): Promise<string> {
  const options = { message: printable(question), mask: "", output: stderrStream() };
  return (await ask((clack) => clack.password(options))) ?? "";
}

export interface LineOptions {
  readonly placeholder?: string;
  /** A secret is not shown, and not trimmed. */
  readonly isSecret?: boolean;
  /** Why an answer is not accepted. */
  whyNot?(typed: string): string | undefined;
}

/** Asks for a line of text until one is accepted, and trims it. It may be empty. */
export async function askLine(
  question: string,
  { placeholder = "", isSecret = false, whyNot }: LineOptions = {},
): Promise<string> {
  const tidy = (typed = ""): string => (isSecret ? typed : typed.trim());
  const options = {
    message: printable(question),
    validate: (typed?: string) => whyNot?.(tidy(typed)),
  };
  return tidy(
    await ask((clack) =>
      isSecret
        ? clack.password(options)
        : clack.text({ ...options, placeholder: printable(placeholder), defaultValue: "" }),
    ),
  );
}

function toOptions(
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
  ensureTerminalSize();
  const answer = await prompt(await import("@clack/prompts"));
  if (typeof answer === "symbol") throw new Cancelled();
  return answer as Exclude<T, symbol>;
}
