import type { HostValue, Question } from "../../model/question.js";
import { hashText } from "../../system/hash.js";
import { isTerminal } from "../../system/stdio.js";
import { sprint } from "../../templates/go/print.js";
import {
  type GoFunction,
  type GoFunctions,
  type GoValue,
  goFunction,
} from "../../templates/go/values.js";
import type { Value } from "../../templates/options.js";
import { whyNoVariableName } from "../variables.js";
import { KINDS, keysIn, type PromptKind, parametersOf, valueAt } from "./prompt-kinds.js";

/** Stands in for an answer, so that the template goes on to its further questions. */
const NO_ANSWER = { string: "", number: "0", boolean: "false" } as const;

/** The functions that only a config template has. Each prompt is one of dot's questions. */
export class Prompts {
  readonly #questions = new Map<string, Question>();
  #printed = "";

  /** A `Once` prompt keeps what the config says, unless its answer is among those just `typed`. */
  constructor(
    private readonly answers: Readonly<Record<string, Value>>,
    private readonly typed: readonly string[] = [],
  ) {}

  /** Which question comes next can depend on an answer, so only the first open one is to be asked. */
  questions(): Question[] {
    const all = [...this.#questions.values()];
    const next = all.find(({ isOpen }) => isOpen);
    return all.map((question) => ({ ...question, isOpen: question === next }));
  }

  unanswered(): Question[] {
    return [...this.#questions.values()].filter((it) => it.isOpen && it.default === undefined);
  }

  functions(): GoFunctions {
    const prompts = Object.entries(KINDS).flatMap(([name, kind]) => [
      [`prompt${name}`, this.#prompt(kind)],
      [`prompt${name}Once`, this.#promptOnce(kind)],
    ]);
    return {
      ...Object.fromEntries(prompts),
      stdinIsATTY: goFunction([], () => isTerminal("stdin")),
      writeToStdout: {
        parameters: [],
        rest: "string",
        call: (texts) => {
          this.#printed = texts.join("").trim() || this.#printed;
          return "";
        },
      },
      exit: goFunction(["int"], (code) => {
        throw new Error(`the template stops with code ${code}. ${this.#printed}`.trim());
      }),
    };
  }

  #prompt(kind: PromptKind): GoFunction {
    const call = (args: GoValue[]): GoValue => this.#ask(kind, args, undefined, undefined);
    return { parameters: parametersOf(kind), rest: "any", call };
  }

  #promptOnce(kind: PromptKind): GoFunction {
    const call = ([map, path, ...args]: GoValue[]): GoValue => {
      const keys = keysIn(path);
      const known = valueAt(map, keys);
      return this.#ask(kind, args, keys.join("_"), kind.keeps(known) ? known : undefined);
    };
    return { parameters: ["map", "any", ...parametersOf(kind)], rest: "any", call };
  }

  /** An answer may be stored under the data's key, or under the prompt's text. */
  #ask(kind: PromptKind, args: GoValue[], key: string | undefined, known: GoValue): GoValue {
    const prompt = sprint(args[0]);
    const choices = kind.choices && Array.isArray(args[1]) ? args[1].map(sprint) : undefined;
    const usual = known ?? args[kind.choices ? 2 : 1] ?? undefined;
    const names = [key === undefined ? variableFor(prompt) : toName(key), variableFor(prompt)];
    const [answer] = Object.entries(this.answers)
      .filter(([name]) => names.some((it) => it.toLowerCase() === name.toLowerCase()))
      .filter(([name]) => known === undefined || this.typed.includes(name))
      .flatMap(([, value]) => [kind.parse(String(value))].filter((it) => it !== undefined));
    const [name = ""] = names;
    const several =
      kind.choices === "several" && ` (${choices?.join(", ")}; put / between several)`;
    this.#questions.set(name, {
      name,
      alias: names[1],
      prompt: prompt + (several || ""),
      type: kind.type,
      choices: several ? undefined : choices,
      default: usual === undefined ? undefined : toHostValue(kind.parse(asAnswer(usual))),
      isOpen: answer === undefined && known === undefined,
    });
    return answer ?? kind.parse(usual === undefined ? NO_ANSWER[kind.type] : asAnswer(usual));
  }
}

/** The name of the variable that holds the answer to a prompt. */
export function variableFor(prompt: string): string {
  return toName(prompt.toLowerCase());
}

function toName(text: string): string {
  const words = text.replace(/\W+/g, "_").replace(/^_+|_+$/g, "");
  const name = /[^ -~\s]/.test(text) ? `${words}_${hashText(text).slice(0, 6)}` : words;
  return whyNoVariableName(name) ? `chezmoi_${name}` : name;
}

function asAnswer(value: GoValue): string {
  return Array.isArray(value) ? value.map(sprint).join("/") : sprint(value);
}

function toHostValue(value: GoValue): HostValue {
  if (typeof value === "bigint") return Number(value);
  return typeof value === "boolean" ? value : asAnswer(value);
}
