import { toProblem } from "../model/errors.js";
import { type HostValue, parseAnswer, type Question } from "../model/question.js";
import { askLine, choose, confirm } from "./prompts.js";

/** Asks one of a manifest's questions. Enter takes its default. */
export async function askQuestion(question: Question, isSecret: boolean): Promise<HostValue> {
  const { prompt, choices, default: usual } = question;
  if (choices) {
    const sorted = choices.toSorted((a, b) => Number(b === usual) - Number(a === usual));
    return choose(
      prompt,
      sorted.map((value) => ({ value, label: String(value) })),
    );
  }
  if (typeof usual === "boolean" || question.type === "boolean")
    return confirm(prompt, usual === true);
  const read = (typed: string): HostValue =>
    typed === "" && usual !== undefined ? usual : parseAnswer(typed, question);
  const whyNot = (typed: string): string | undefined => {
    try {
      const isLacking = read(typed) === "" && usual === undefined && !question.type;
      return isLacking ? "give an answer" : undefined;
    } catch (error) {
      return toProblem(error).hint;
    }
  };
  return read(await askLine(prompt, { placeholder: String(usual ?? ""), isSecret, whyNot }));
}
