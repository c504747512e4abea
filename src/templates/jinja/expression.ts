import {
  type Arguments,
  boolean,
  type Code,
  certain,
  choice,
  libraryCall,
  narrowed,
  narrowedFor,
  nativeArguments,
  operator,
  quote,
  truthOf,
  uncertain,
  variable,
} from "./code.js";
import { TemplateError } from "./errors.js";
import { lookUp } from "./python/builtin.js";
import type { Library } from "./python/library.js";
import { exact } from "./python/values.js";
import { type Tokens, unquote } from "./tokens.js";

/** Binary operators, loosest first. Jinja2 groups all of them from the left, `**` too. */
const LEVELS = [["+", "-"], ["~"], ["*", "/", "//", "%"], ["**"]] as const;
const CONSTANTS = ["true", "false", "none", "True", "False", "None"];
const NONE = certain("none");
const NO_ARGUMENTS: Arguments = { positional: [], keywords: [] };

/** Names of the template's own, which hide the library's and the variables. */
export interface VariableScope {
  /** Its macros and imports so far. */
  readonly declared: ReadonlySet<string>;
  /** Those of the macros around this expression. */
  readonly parameters: readonly string[];
}

/**
 * Reads Jinja2's expressions and writes them for minijinja. Names, scopes, macros and control flow
 * stay minijinja's. Operators, methods and filters, whose results silently differ from Python's,
 * become calls into the library.
 */
export class Expressions {
  constructor(
    private readonly tokens: Tokens,
    private readonly library: Library,
    private readonly scope: VariableScope = { declared: new Set(), parameters: [] },
  ) {}

  /** An expression, or several that make a tuple without parentheses. */
  tuple(item = (): Code => this.expression()): Code {
    const first = item();
    if (!this.tokens.at(",")) return first;
    const all = [first];
    while (this.tokens.take(",") && !this.tokens.at(")", "")) all.push(item());
    return operator("tuple", ...all);
  }

  expression(): Code {
    let value = this.or();
    while (this.tokens.take("if")) {
      const test = truthOf(this.or());
      value = choice(test, value, this.tokens.take("else") ? this.expression() : undefined);
    }
    return value;
  }

  or(): Code {
    return this.#logical("or", () => this.#logical("and", () => this.#not()));
  }

  /** The filters and tests that follow a value. */
  filtered(input: Code, start = this.tokens.position): Code {
    if (this.tokens.take("|")) return this.filtered(this.filter(input, start), start);
    return this.tokens.take("is") ? this.filtered(this.#test(input), start) : input;
  }

  filter(input: Code, start = this.tokens.position): Code {
    const name = this.tokens.name();
    const { positional, keywords } = this.tokens.at("(") ? this.arguments() : NO_ARGUMENTS;
    if (name !== "default" && name !== "d") {
      const args = { positional: [input, ...positional], keywords };
      return libraryCall("filter", name, args, this.tokens.since(start));
    }
    const named = new Map(keywords);
    const [fallback = named.get("default_value") ?? certain('""'), ifFalse = named.get("boolean")] =
      positional;
    const isKept = ifFalse ? ` and (not ${truthOf(ifFalse)} or ${truthOf(input)})` : "";
    return choice(`(${input.held} is defined${isKept})`, input, fallback);
  }

  /** As in Python, the result is one of the operands. */
  #logical(word: "and" | "or", operand: () => Code): Code {
    const left = operand();
    if (!this.tokens.take(word)) return left;
    const right = this.#logical(word, operand);
    const result =
      word === "or" ? choice(truthOf(left), left, right) : choice(truthOf(left), right, left);
    return { ...result, truth: `(${truthOf(left)} ${word} ${truthOf(right)})` };
  }

  #not(): Code {
    return this.tokens.take("not") ? boolean(`(not ${truthOf(this.#not())})`) : this.#comparison();
  }

  /** `a < b < c` is `a < b and b < c`. */
  #comparison(): Code {
    const links: string[] = [];
    for (let left = this.#binary(0); ; ) {
      const negated = this.tokens.peek(1).text === "in" && this.tokens.take("not");
      const name = this.tokens.take("==", "!=", "<", "<=", ">", ">=", "in");
      if (!name) return links.length > 0 ? boolean(`(${links.join(" and ")})`) : left;
      const right = this.#binary(0);
      links.push(
        `${negated ? "not " : ""}${operator(name, left, name === "in" ? narrowedFor(right, left) : right).used}`,
      );
      left = right;
    }
  }

  #binary(level: number): Code {
    const names = LEVELS[level];
    const start = this.tokens.position;
    if (!names) return this.filtered(this.#unary(), start);
    let value = this.#binary(level + 1);
    while (this.tokens.at(...names))
      value = operator(this.tokens.next().text, value, this.#binary(level + 1));
    return value;
  }

  #unary(): Code {
    const sign = this.tokens.take("-", "+");
    if (sign) return operator(`unary ${sign}`, this.#unary());
    const start = this.tokens.position;
    let value = this.#primary();
    while (this.tokens.at(".", "[")) {
      value =
        this.tokens.next().text === "."
          ? this.#member(value, start)
          : this.#subscript(value, start);
    }
    return value;
  }

  #primary(): Code {
    const { tokens } = this;
    if (tokens.take("(")) {
      const inner = tokens.at(")") ? operator("tuple") : this.tuple();
      tokens.expect(")");
      return inner;
    }
    if (tokens.take("[")) return operator("list", ...tokens.list("]", () => this.expression()));
    if (tokens.take("{")) return operator("dict", ...tokens.list("}", () => this.#pair()));
    if (tokens.at(...CONSTANTS)) return certain(tokens.next().text.toLowerCase());
    switch (tokens.peek().type) {
      case "string": {
        let text = "";
        while (tokens.peek().type === "string") text += unquote(tokens.next().text);
        return certain(quote(text));
      }
      case "integer":
        return certain(String(exact(Number(tokens.next().text.replaceAll("_", "")))));
      case "float":
        return operator("float", certain(quote(tokens.next().text.replaceAll("_", ""))));
      case "name": {
        const name = tokens.name();
        if (tokens.at("(")) return this.#call(name);
        return this.scope.parameters.includes(name) ? uncertain(name, name) : variable(name);
      }
      default:
        return tokens.fail("a value");
    }
  }

  #pair(): Code {
    const key = this.expression();
    this.tokens.expect(":");
    return certain(`[${key.used}, ${this.expression().used}]`);
  }

  #call(name: string): Code {
    const args = this.arguments();
    if (lookUp(this.library.function, name) && !this.scope.declared.has(name))
      return libraryCall("function", name, args);
    if (name === "loop")
      return certain(`loop(${operator("iterate", args.positional[0] ?? NONE).used})`);
    if (name === "super") return certain("super()");
    const unknown = libraryCall("function", name, NO_ARGUMENTS);
    return choice(`${name} is defined`, certain(name + nativeArguments(args)), unknown);
  }

  #member(owner: Code, start: number): Code {
    const ownerName = this.tokens.since(start).slice(0, -1);
    if (this.tokens.peek().type === "integer") return this.#item(owner, this.#primary(), start);
    const name = this.tokens.name();
    if (!this.tokens.at("("))
      return uncertain(`${narrowed(owner, quote(name)).used}.${name}`, this.tokens.since(start));
    const { positional, keywords } = this.arguments();
    const self = name === "get" ? narrowedFor(owner, positional[0] ?? NONE) : owner;
    return ownerName === "loop" || ownerName === "self" || this.scope.declared.has(ownerName)
      ? certain(`${ownerName}.${name}${nativeArguments({ positional, keywords })}`)
      : libraryCall("method", name, { positional: [self, ...positional], keywords });
  }

  #subscript(owner: Code, start: number): Code {
    const bound = (): Code => (this.tokens.at(":", "]") ? NONE : this.expression());
    const bounds = [this.tokens.at(":") ? NONE : this.expression()];
    while (bounds.length < 3 && this.tokens.take(":")) bounds.push(bound());
    this.tokens.expect("]");
    const [from = NONE, to, step = NONE] = bounds;
    return to ? operator("slice", owner, from, to, step) : this.#item(owner, from, start);
  }

  #item(owner: Code, key: Code, start: number): Code {
    const positional = [narrowedFor(owner, key), key];
    return libraryCall("operator", "item", { positional, keywords: [] }, this.tokens.since(start));
  }

  #test(input: Code): Code {
    const { tokens } = this;
    const not = tokens.take("not") ?? "";
    const name = tokens.name();
    if (name === "defined" || name === "undefined")
      return boolean(`(${input.held} is ${not} ${name})`);
    const startsValue = tokens.at("[", "{") || !["symbol", "end"].includes(tokens.peek().type);
    const bare = startsValue && !tokens.at("else", "or", "and", "if") ? [this.#unary()] : [];
    const { positional, keywords } = tokens.at("(")
      ? this.arguments()
      : { positional: bare, keywords: [] };
    return boolean(
      `(${not} ${libraryCall("test", name, { positional: [input, ...positional], keywords }).used})`,
    );
  }

  arguments(): Arguments {
    const { tokens } = this;
    const positional: Code[] = [];
    const keywords: [string, Code][] = [];
    tokens.expect("(");
    tokens.list(")", () => {
      if (tokens.at("*", "**"))
        throw new TemplateError(
          "`*` before an argument is not supported",
          "write the arguments out",
        );
      if (tokens.peek(1).text !== "=") return positional.push(this.expression());
      const name = tokens.name();
      tokens.expect("=");
      return keywords.push([name, this.expression()]);
    });
    return { positional, keywords };
  }
}
