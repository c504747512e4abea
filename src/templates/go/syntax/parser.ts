import { syntaxError } from "../errors.js";
import { type Delimiters, tokenize } from "./lexer.js";
import { PipelineParser } from "./pipelines.js";
import { Tokens } from "./tokens.js";
import { type Branch, isBlank, type ParsedText, type Pipeline, type Statement } from "./tree.js";

export function parse(name: string, source: string, delimiters: Delimiters): ParsedText {
  return new Parser(new Tokens(tokenize(source, delimiters))).parse(name);
}

class Parser {
  readonly #templates = new Map<string, readonly Statement[]>();
  readonly #pipelines: PipelineParser;
  #isInRange = false;

  constructor(private readonly tokens: Tokens) {
    this.#pipelines = new PipelineParser(tokens);
  }

  parse(name: string): ParsedText {
    const body = this.#statements();
    while (this.#takeAction("define")) {
      const defined = this.#name();
      this.#definition(defined, this.tokens.expect("close").at);
      for (const statement of this.#statements()) body.push(statement);
    }
    if (this.tokens.next().type !== "eof") throw this.tokens.unexpected();
    this.#define(name, body, 0);
    return { templates: this.#templates, functions: this.#pipelines.functions };
  }

  /** Reads up to the end of the text, or up to an action that is no statement. */
  #statements(): Statement[] {
    const { tokens } = this;
    const statements: Statement[] = [];
    while (tokens.peek().type !== "eof") {
      if (["end", "else", "define"].some((word) => this.#seesAction(word))) break;
      const token = tokens.next();
      statements.push(token.type === "text" ? token : this.#action(token.at));
    }
    return statements;
  }

  #action(at: number): Statement {
    const { tokens } = this;
    for (const type of ["if", "with", "range"] as const) {
      if (tokens.take(type)) return this.#branch(type, at);
    }
    for (const type of ["break", "continue"] as const) {
      if (!tokens.take(type)) continue;
      if (!this.#isInRange) throw syntaxError(`${type} is outside any range`, at);
      tokens.expect("close");
      return { type, at };
    }
    const isBlock = tokens.take("block");
    if (!isBlock && !tokens.take("template"))
      return { type: "action", at, pipeline: this.#pipeline() };
    const name = this.#name();
    const hasData = isBlock || tokens.peek().type !== "close";
    const pipeline = hasData ? this.#pipelines.pipeline() : undefined;
    tokens.expect("close");
    if (isBlock) this.#definition(name, at);
    return { type: "template", at, name, pipeline };
  }

  #branch(type: Branch["type"], at: number): Branch {
    return this.tokens.nested(() => {
      const [scope, wasInRange] = [this.#pipelines.variables.length, this.#isInRange];
      const pipeline = this.#pipeline(type === "range");
      this.#isInRange ||= type === "range";
      const body = this.#statements();
      this.#isInRange = wasInRange;
      const otherwise = this.#otherwise(type, at);
      this.#pipelines.variables.length = scope;
      return { type, at, pipeline, body, otherwise };
    });
  }

  /** Reads the `else`, if there is one, and the `end`. */
  #otherwise(type: Branch["type"], at: number): Statement[] {
    const elseAt = this.tokens.peek().at;
    let otherwise: Statement[] = [];
    if (this.#takeAction("else")) {
      if (type !== "range" && this.tokens.take(type)) return [this.#branch(type, elseAt)];
      this.tokens.expect("close");
      otherwise = this.#statements();
    }
    this.#end(type, at);
    return otherwise;
  }

  #definition(name: string, at: number): void {
    const [variables, wasInRange] = [this.#pipelines.variables, this.#isInRange];
    [this.#pipelines.variables, this.#isInRange] = [["$"], false];
    const body = this.tokens.nested(() => this.#statements());
    this.#end("definition", at);
    this.#define(name, body, at);
    [this.#pipelines.variables, this.#isInRange] = [variables, wasInRange];
  }

  #define(name: string, body: readonly Statement[], at: number): void {
    if (isBlank(this.#templates.get(name) ?? [])) this.#templates.set(name, body);
    else if (!isBlank(body)) throw syntaxError(`the template "${name}" is defined twice`, at);
  }

  #end(what: string, at: number): void {
    if (this.tokens.next().type === "eof") throw syntaxError(`this ${what} has no end`, at);
    if (!this.tokens.take("end")) throw this.tokens.unexpected();
    this.tokens.expect("close");
  }

  #name(): string {
    return String(this.#pipelines.literal(this.tokens.expect("string")));
  }

  #pipeline(isRange = false): Pipeline {
    const pipeline = this.#pipelines.pipeline(isRange);
    this.tokens.expect("close");
    return pipeline;
  }

  #seesAction(keyword: string): boolean {
    return this.tokens.peek().type === "open" && this.tokens.sees(keyword, 1);
  }

  #takeAction(keyword: string): boolean {
    if (!this.#seesAction(keyword)) return false;
    this.tokens.next();
    return this.tokens.take(keyword);
  }
}
