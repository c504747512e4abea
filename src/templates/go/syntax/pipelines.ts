import { GoTemplateError, syntaxError } from "../errors.js";
import type { Token } from "./lexer.js";
import { parseCharacter, parseNumber, unquote } from "./literals.js";
import type { Tokens } from "./tokens.js";
import type { Command, Constant, Operand, Pipeline } from "./tree.js";

const KEYWORDS = new Set("block break continue define else end if range template with".split(" "));

const NAMED_CONSTANTS: ReadonlyMap<string, Constant["value"]> = new Map([
  ["true", true],
  ["false", false],
  ["nil", null],
]);

const LITERALS: Partial<Record<Token["type"], (text: string) => Constant["value"] | undefined>> = {
  string: unquote,
  character: parseCharacter,
  number: parseNumber,
};

/** Parses what is inside the actions. */
export class PipelineParser {
  /** The variables in scope. */
  variables = ["$"];
  readonly functions = new Map<string, number>();

  constructor(private readonly tokens: Tokens) {}

  /** Reads up to a closing delimiter or parenthesis, which the caller takes. */
  pipeline(isRange = false): Pipeline {
    const { variables, assigns } = this.#declarations(isRange);
    this.variables.push(...variables);
    const commands: Command[] = [];
    while (!this.#isAtEnd()) {
      const command = this.#command();
      if (commands.length > 0 && ["constant", "dot"].includes(command.head.type))
        throw syntaxError("a function must follow the |", command.at);
      commands.push(command);
      this.tokens.take("|");
    }
    if (commands.length === 0) throw syntaxError("a value is missing", this.tokens.peek().at);
    return { type: "pipeline", variables, assigns, commands };
  }

  literal(token: Token): Constant["value"] {
    const value = LITERALS[token.type]?.(token.text);
    if (value !== undefined) return value;
    const isComplex = token.type === "number" && token.text.endsWith("i");
    const message = isComplex ? "dot has no complex numbers" : `a ${token.type} is not valid`;
    throw syntaxError(message, token.at);
  }

  #declarations(isRange: boolean): Pick<Pipeline, "variables" | "assigns"> {
    const { tokens } = this;
    const variables: string[] = [];
    if (isRange && tokens.peek().type === "variable" && tokens.sees(",", 1)) {
      variables.push(tokens.next().text);
      tokens.next();
      if (tokens.peek().type !== "variable") throw tokens.unexpected();
    }
    const assigns = tokens.sees("=", 1);
    if (tokens.peek().type !== "variable" || !(assigns || tokens.sees(":=", 1)))
      return { variables, assigns: false };
    variables.push(tokens.next().text);
    tokens.next();
    return { variables, assigns };
  }

  #command(): Command {
    const { at } = this.tokens.peek();
    const head = this.#operand();
    const args: Operand[] = [];
    while (!this.#isAtEnd() && !this.tokens.sees("|")) {
      if (!this.#followsSpace()) throw this.tokens.unexpected();
      args.push(this.#operand());
    }
    return { at, head, args };
  }

  #operand(): Operand {
    const startsWithField = this.#isAtField();
    const of: Operand = startsWithField ? { type: "dot" } : this.#term();
    const names = startsWithField ? [this.tokens.next().text.slice(1)] : [];
    if (!startsWithField && (of.type === "constant" || of.type === "dot")) return of;
    while (this.#isAtField() && !this.#followsSpace()) names.push(this.tokens.next().text.slice(1));
    return names.length > 0 ? { type: "fields", of, names } : of;
  }

  #term(): Operand {
    if (this.tokens.take("(")) return this.#parenthesized();
    const { type, text, at } = this.tokens.peek();
    if (type === "symbol" || KEYWORDS.has(text)) throw this.tokens.unexpected();
    const token = this.tokens.next();
    if (type === "field") return { type: "dot" };
    if (type === "variable") {
      if (this.variables.includes(text)) return { type, name: text };
      throw undefinedVariable(text, at);
    }
    const value = type === "identifier" ? NAMED_CONSTANTS.get(text) : this.literal(token);
    if (value !== undefined) return { type: "constant", value };
    if (!this.functions.has(text)) this.functions.set(text, at);
    return { type: "function", name: text };
  }

  #parenthesized(): Pipeline {
    const pipeline = this.tokens.nested(() => this.pipeline());
    if (this.tokens.take(")")) return pipeline;
    throw syntaxError("a parenthesis is not closed", this.tokens.peek().at);
  }

  #isAtField(): boolean {
    const { type, text } = this.tokens.peek();
    return type === "field" && text !== ".";
  }

  #isAtEnd(): boolean {
    return this.tokens.peek().type === "close" || this.tokens.sees(")");
  }

  #followsSpace(): boolean {
    const token = this.tokens.peek();
    return token.type !== "text" && token.followsSpace === true;
  }
}

export function undefinedVariable(name: string, at?: number): GoTemplateError {
  const hint = `declare it with \`${name} := …\`, outside any block that ends before this line`;
  return new GoTemplateError(`the variable ${name} is not defined`, hint, at);
}
