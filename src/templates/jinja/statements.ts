import { certain, nativeArguments, operator, truthOf } from "./code.js";
import type { Expressions } from "./expression.js";
import type { Tokens } from "./tokens.js";

export interface Reader {
  readonly tokens: Tokens;
  readonly read: Expressions;
  readonly declared: Set<string>;
  /** The first word of the statement that this one is inside. */
  readonly parent: string | undefined;
}

export interface Translated {
  readonly code: string;
  /** Present if the statement has a body: the code that its end tag stands for. */
  readonly end?: string;
  readonly parameters?: readonly string[];
}

const tags = (...codes: string[]): string => codes.map((code) => `{% ${code} %}`).join("");
const block = (word: string, rest: string): Translated => ({
  code: tags(`${word} ${rest}`),
  end: tags(`end${word}`),
});

/** Each statement of Jinja2, after its first word, in minijinja's syntax. */
export const STATEMENTS: Readonly<Record<string, (reader: Reader) => Translated>> = {
  if: ({ read }) => block("if", truthOf(read.tuple())),
  elif: ({ read }) => ({ code: tags(`elif ${truthOf(read.tuple())}`) }),
  else: ({ parent }) => ({
    code: parent === "for" ? tags("endwith", "else", "with") : tags("else"),
  }),

  for({ tokens, read }) {
    const names = target(tokens);
    tokens.expect("in");
    const all = operator(
      "iterate",
      read.tuple(() => read.or()),
    );
    const condition = tokens.take("if") ? `if ${truthOf(read.expression())}` : "";
    const each = names.includes(",") ? operator("unpack", all) : all;
    const head = `for ${names} in ${each.used} ${condition} ${tokens.take("recursive") ?? ""}`;
    // In Jinja2, a variable that one iteration sets is gone in the next.
    return { code: tags(head, "with"), end: tags("endwith", "endfor") };
  },

  set({ tokens, read }) {
    const names = target(tokens);
    if (!tokens.take("=")) {
      return {
        code: tags("set __body"),
        end: tags("endset", `set ${names} = ${read.filtered(certain("__body")).used}`),
      };
    }
    const value = read.tuple();
    // A namespace gets a copy, so that it can never hold itself.
    const conversion = names.includes(",") ? "unpack" : names.includes(".") ? "copy" : undefined;
    return {
      code: tags(`set ${names} = ${conversion ? operator(conversion, value).used : value.held}`),
    };
  },

  filter({ read }) {
    const result = operator("print", read.filtered(read.filter(certain("__body"))));
    return { code: tags("set __body"), end: `${tags("endset")}{{ ${result.used} }}` };
  },

  with(reader) {
    const bindings = reader.tokens.list("", () => parameter(reader));
    // Jinja2 works out every value before it binds any name.
    const side = (index: 0 | 1): string => bindings.map((binding) => binding[index]).join(", ");
    return block("with", bindings.length > 0 ? `(${side(0)}, __last) = [${side(1)}, none]` : "");
  },

  macro(reader) {
    const name = reader.tokens.name();
    reader.declared.add(name);
    const { list, defaults, names } = signature(reader);
    return {
      code: tags(`macro ${name}${list}`, ...defaults),
      end: tags("endmacro"),
      parameters: names,
    };
  },

  call(reader) {
    const { list = "", defaults = [], names = [] } = reader.tokens.at("(") ? signature(reader) : {};
    let callee = reader.tokens.name();
    while (reader.tokens.take(".")) callee += `.${reader.tokens.name()}`;
    const head = `call${list} ${callee}${nativeArguments(reader.read.arguments())}`;
    return { code: tags(head, ...defaults), end: tags("endcall"), parameters: names };
  },

  block({ tokens }) {
    const name = tokens.name();
    tokens.take("scoped");
    return block("block", name);
  },

  extends: ({ read }) => ({ code: tags(`extends __load(${read.expression().used})`) }),

  include({ tokens, read }) {
    const name = read.expression().used;
    const optional = tokens.take("ignore") !== undefined;
    if (optional) tokens.expect("missing");
    skipContext(tokens);
    // `with` keeps what the included file sets from leaking out of it.
    return {
      code: tags(
        "with __depth = __deeper(__depth|default(0))",
        `include __load(${name}, ${optional})`,
        "endwith",
      ),
    };
  },

  import({ tokens, read, declared }) {
    const source = read.expression().used;
    tokens.expect("as");
    const name = tokens.name();
    declared.add(name);
    skipContext(tokens);
    return { code: tags(`import __load(${source}) as ${name}`) };
  },

  from({ tokens, read, declared }) {
    const source = read.expression().used;
    const names: string[] = [];
    tokens.expect("import");
    do {
      const name = tokens.name();
      const alias = tokens.take("as") ? tokens.name() : name;
      declared.add(alias);
      names.push(`${name} as ${alias}`);
    } while (tokens.take(","));
    skipContext(tokens);
    return { code: tags(`from __load(${source}) import ${names.join(", ")}`) };
  },
};

/** What is assigned to: `a`, `space.a`, `a, b` or `a, (b, c)`. */
function target(tokens: Tokens): string {
  const names: string[] = [];
  do {
    const nested = tokens.take("(");
    const name = nested ? target(tokens) : tokens.name();
    if (nested) tokens.expect(")");
    names.push(tokens.take(".") ? `${name}.${tokens.name()}` : name);
  } while (tokens.take(","));
  return names.length > 1 ? `(${names.join(", ")})` : names.join("");
}

function parameter({ tokens, read }: Reader): [name: string, value: string | undefined] {
  return [tokens.name(), tokens.take("=") && read.expression().held];
}

/** Defaults are set in the body, where they can refer to earlier parameters. */
function signature(reader: Reader): { list: string; defaults: string[]; names: string[] } {
  reader.tokens.expect("(");
  const all = reader.tokens.list(")", () => parameter(reader));
  const names = all.map(([name]) => name);
  const defaults = all.flatMap(([name, value]) =>
    value ? [`set ${name} = ${name} if ${name} is defined else ${value}`] : [],
  );
  return { list: `(${names.join(", ")})`, defaults, names };
}

/** Every file sees every variable, so these words change nothing. */
function skipContext(tokens: Tokens): void {
  if (tokens.take("with", "without")) tokens.expect("context");
}
