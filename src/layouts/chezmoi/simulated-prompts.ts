import { sprint } from "../../templates/go/print.js";
import { toBytes } from "../../templates/go/strings.js";
import {
  type GoFunction,
  type GoFunctions,
  type GoValue,
  goFunction,
  variadic,
} from "../../templates/go/values.js";
import { type ExecuteOptions, PROMPT_TYPES, type PromptType } from "../tool-view.js";
import { KINDS, keysIn, parametersOf, valueAt } from "./prompt-kinds.js";

/** What a template has done besides giving its text. */
export interface Effects {
  readonly printed: Buffer[];
  /** Set once it has called `exit`. */
  status?: number;
}

interface Simulation {
  /** What a prompt gives if it has neither an answer nor a default. */
  unanswered(prompt: string): GoValue;
  /** What the `Once` form makes of a value in the data; undefined if it prompts all the same. */
  known(value: GoValue): GoValue;
}

const ofType = (type: string) => (value: GoValue) => (typeof value === type ? value : undefined);

const SIMULATIONS: Readonly<Record<PromptType, Simulation>> = {
  String: { unanswered: (prompt) => prompt, known: ofType("string") },
  Choice: { unanswered: (prompt) => prompt, known: ofType("string") },
  Bool: { unanswered: () => false, known: ofType("boolean") },
  Int: { unanswered: () => 0n, known: ofType("bigint") },
  Multichoice: {
    unanswered: (prompt) => [prompt],
    known: (value) => (typeof value === "string" ? value.split(",") : undefined),
  },
};

/** The functions of a config template, as `execute-template --init` has them. They ask nothing. */
export function simulatedPrompts(
  { answers, isTerminal }: NonNullable<ExecuteOptions["init"]>,
  effects: Effects,
): GoFunctions {
  return {
    ...Object.fromEntries(PROMPT_TYPES.flatMap((type) => promptsOf(type, answers[type]))),
    stdinIsATTY: goFunction([], () => isTerminal),
    writeToStdout: variadic([], "string", (texts) => {
      effects.printed.push(toBytes(texts.join("")));
      return "";
    }),
    exit: goFunction(["int"], (status) => {
      effects.status = Number(status);
      throw new Error("the template has asked to stop");
    }),
  };
}

function promptsOf(type: PromptType, answers: ReadonlyMap<string, string>): [string, GoFunction][] {
  const [{ choices, parse }, { unanswered, known }] = [KINDS[type], SIMULATIONS[type]];
  const parameters = parametersOf(KINDS[type]);
  const prompt = (args: GoValue[]): GoValue => {
    const [text, allowed] = [sprint(args[0]), [args[1]].flat().map(sprint)];
    const [usual, ...more] = args.slice(parameters.length);
    if (more.length > 0) throw new Error("it takes only one default");
    const answer = answers.get(text);
    if (answer === undefined) return usual ?? unanswered(text);
    const value = parse(answer);
    const isChoice = !choices || [value].flat().every((it) => allowed.includes(sprint(it)));
    if (value === undefined || !isChoice) throw new Error(`"${answer}" is no answer to "${text}"`);
    return value;
  };
  const once = ([data, path, ...args]: GoValue[]): GoValue =>
    known(valueAt(data, keysIn(path))) ?? prompt(args);
  return [
    [`prompt${type}`, { parameters, rest: "any", call: prompt }],
    [`prompt${type}Once`, { parameters: ["map", "any", ...parameters], rest: "any", call: once }],
  ];
}
