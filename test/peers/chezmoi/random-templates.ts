import fc from "fast-check";

const oneOf = (words) => fc.constantFrom(...words.split(" "));
const joined = (...parts) =>
  fc
    .tuple(...parts.map((part) => (typeof part === "string" ? fc.constant(part) : part)))
    .map((texts) => texts.join(""));
const several = (part, maxLength, separator = "") =>
  fc.array(part, { maxLength }).map((texts) => texts.join(separator));
const sometimes = (part) => fc.oneof(fc.constant(""), part);

const integer = fc.oneof(
  oneOf("0 1 2 3 -1 65 0x1F600 0xd800 'a' -9223372036854775808"),
  fc.integer().map(String),
);
const float = fc.oneof(
  oneOf("0.0 -0.0 0.5 1.5 2.5 1e6 1e5 1e21 1e-4 1e-5 9.995 99999.95 0.96875"),
  fc.double({ noNaN: true, noDefaultInfinity: true }).map((number) => number.toExponential()),
  fc.integer().map((number) => (number / 1000).toExponential()),
);
const string = joined(
  '"',
  several(oneOf("a B \\x20 é 😀 \\n \\t \\xff \\\" \\\\ ` ' < & \\x00 \\x7f \\u00a0 \\ufeff"), 4),
  '"',
);
const scalar = fc.oneof(integer, float, string, oneOf("true false nil"));

const verb = joined(
  "%",
  several(fc.constantFrom(..."+-# 0"), 3),
  sometimes(oneOf("1 5 12 25")),
  sometimes(oneOf(". .0 .1 .3 .14 .30")),
  fc.constantFrom(..."vvvddssqqxXbcoOUeEfFgGtTwz"),
);
const printed = fc.oneof(
  { arbitrary: scalar, weight: 6 },
  joined("(list ", several(scalar, 3, " "), ")"),
  joined("(dict ", string, " ", scalar, ")"),
);

/** One verb with one value, or a format that is likely malformed. */
export const printfTemplate = fc.oneof(
  { arbitrary: joined('{{ printf "', verb, '" ', printed, " }}"), weight: 4 },
  joined(
    '{{ printf "',
    several(oneOf("% % % d s v [1] [2] [ ] * . 2 - 0 x"), 9),
    '" ',
    several(oneOf('1 -4 7 "a" nil 1.5'), 3, " "),
    " }}",
  ),
);

const space = fc.constantFrom("", " ", "\n", " \r\n\t");
const action = (...parts) =>
  joined(fc.constantFrom("{{", "{{ ", "{{- "), ...parts, fc.constantFrom("}}", " }}", " -}}"));

const { statements } = fc.letrec((rule) => ({
  operand: fc.oneof(
    { maxDepth: 3 },
    oneOf('$a $b $a $b $.name $.names $.user $.user.home $.none $.mixed $.nope 0 1 2 "" "home"'),
    oneOf('$a $b $.blank $.nothing $.ratio 1.5 true false "a"'),
    joined("(", rule("pipeline"), ")"),
  ),
  command: fc.oneof(
    rule("operand"),
    joined(oneOf("and or print println html js urlquery list not"), " ", rule("operand")),
    joined(oneOf("and or print list"), " ", rule("operand"), " ", rule("operand")),
    joined(oneOf("eq ne lt le gt ge index or"), " ", rule("operand"), " ", rule("operand")),
  ),
  pipeline: joined(rule("command"), sometimes(oneOf("|print |not |len |html |list |or"))),
  statement: fc.oneof(
    { maxDepth: 3 },
    joined(space, sometimes(oneOf("a b } é")), space),
    action(rule("pipeline")),
    action(oneOf("$a $b"), " ", oneOf(":= ="), " ", rule("pipeline")),
    action("template ", oneOf('"own" "blank" "named"'), " ", rule("operand")),
    joined(
      action(oneOf("if with"), " ", sometimes(fc.constant("$a := ")), rule("pipeline")),
      rule("statements"),
      sometimes(joined(action("else"), rule("statements"))),
      action("end"),
    ),
    joined(
      action(
        fc.constantFrom("range ", "range $a := ", "range $a, $b := ", "range $b, $a = "),
        oneOf("$.names $.user $.mixed $.nothing $.none $.names 2 $a"),
      ),
      action("."),
      sometimes(joined("{{ if $b }}", action(oneOf("break continue")), "{{ end }}")),
      rule("statements"),
      sometimes(joined(action("else"), rule("statements"))),
      action("end"),
    ),
  ),
  statements: several(rule("statement"), 3),
}));

/** A template that follows the grammar, though its types may not fit. */
export const wholeTemplate = joined(
  sometimes(joined("chezmoi:template:missing-key=", oneOf("zero invalid"), "\n")),
  '{{ define "own" }}<{{ . }}>{{ end }}{{ $a := 1 }}{{ $b := "b" }}',
  statements,
  "{{ $a }}{{ $b }}",
);

/** Words in any order, inside an action that never runs, to see which ones parse. */
export const jumbledTemplate = joined(
  "{{ $a := 1 }}{{ range 0 }}{{",
  sometimes(fc.constantFrom("print ", "print (", "if 1}}{{else", "range ")),
  several(
    fc.oneof(
      fc.constant(" "),
      oneOf(`. .a $ $a 0 1 _ e x - ( ) | , := = "a" 'a' nil len break end if }}{{ /* */`),
    ),
    5,
  ),
  "}}",
  sometimes(fc.constant("{{ end }}")),
  "{{ end }}",
);
