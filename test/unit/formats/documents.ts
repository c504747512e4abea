import fc from "fast-check";

const pick = fc.constantFrom;
const NAMES = ["a", "b", "c", "long-name"];

/** A mapping is a list of members, each with a spelled `value` or with `members` of its own. */
const mapping = (names, values, depth) =>
  fc.uniqueArray(
    fc
      .tuple(
        fc.record({ name: pick(...names), above: pick(0, 0, 1, 2), beside: fc.boolean() }),
        depth === 0
          ? fc.record({ value: pick(...values) })
          : fc.oneof(
              fc.record({ value: pick(...values) }),
              fc.record({ members: mapping(names, values, depth - 1), form: pick(0, 0, 1, 2) }),
            ),
      )
      .map(([key, value]) => ({ ...key, ...value })),
    { selector: (member) => member.name, maxLength: 4 },
  );

const above = (member, indent, mark) => ["", `${indent}${mark} above\n`, "\n"][member.above];
const beside = (member, mark) => (member.beside ? ` ${mark} beside` : "");
const indented = (value, indent) => value.replace(/\n(?!\n)/g, `\n${indent}`);

/** Documents in each kind of line end and with or without the last. */
const documents = (tree, layout, print) =>
  fc
    .tuple(tree, fc.record(layout), pick("\n", "\n", "\r\n"), fc.boolean())
    .map(([members, style, newline, isCut]) => {
      const text = (style.head ?? "") + print(members, style);
      return (isCut ? text.replace(/\n$/, "") : text).replaceAll("\n", newline);
    });

function printJson(members, style, indent, isInline) {
  const comma = (index) => (index < members.length - 1 || style.trailing ? "," : "");
  const inner = indent + style.unit;
  const pair = (it) =>
    `"${it.name}"${style.colon}${
      it.members
        ? printJson(it.members, style, inner, isInline || it.form === 1)
        : indented(it.value, inner)
    }`;
  if (isInline)
    return `{${members.map((it, at) => style.pad + pair(it) + comma(at)).join("")}${style.pad}}`;
  const lines = members.map(
    (it, at) => `${above(it, inner, "//")}${inner}${pair(it)}${comma(at)}${beside(it, "//")}\n`,
  );
  return `{\n${lines.join("")}${indent}}`;
}

const json = documents(
  mapping(
    [...NAMES, "x.y", "__proto__"],
    [
      "1.50",
      "1e3",
      "null",
      '"a, // b"',
      '"\\u0041"',
      "[]",
      '[\n  1, // one\n  {"z": 2}\n]',
      "{ /* none */ }",
    ],
    2,
  ),
  {
    head: pick("", "// head\n", "/* head */ "),
    unit: pick("  ", "    ", "\t"),
    colon: pick(": ", ":", " : "),
    pad: pick("", " "),
    trailing: fc.boolean(),
    isInline: pick(false, false, true),
  },
  (members, style) => `${printJson(members, style, "", style.isInline)}\n`,
);

const inlineToml = (it, style) =>
  it.members
    ? `{${it.members.map((inner) => ` ${inner.name}${style.sign}${inlineToml(inner, style)}`).join(",")} }`
    : it.value.replace("ARRAY", "[{ n = 1 }]");

function printToml(members, style, path) {
  const indent = path.length > 0 ? style.indent : "";
  const isTable = (it) => it.members && it.form === 0;
  const lines = (it, prefix) =>
    it.members?.length && it.form !== 1
      ? it.members.map((inner) => lines(inner, `${prefix}${it.name}.`)).join("")
      : `${above(it, indent, "#")}${indent}${prefix}${it.name}${style.sign}${inlineToml(it, style)}${beside(it, "#")}\n`;
  const own = members.filter((it) => !isTable(it) && it.value !== "ARRAY");
  const below = members.map((it) => {
    const name = [...path, it.name].join(".");
    if (it.value === "ARRAY")
      return `${style.blank}[[${name}]]\nn = 2\n[${name}.sub]\n[[${name}]]\n`;
    if (!isTable(it)) return "";
    const isImplied = it.beside && it.members.length > 0 && it.members.every(isTable);
    const header = isImplied ? "" : `${style.blank}[${name}]${beside(it, "#")}\n`;
    return header + printToml(it.members, style, [...path, it.name]);
  });
  return own.map((it) => lines(it, "")).join("") + below.join("");
}

const toml = documents(
  mapping(
    [...NAMES, '"x.y"'],
    [
      "0x10",
      "1.50",
      "'a # b'",
      '"""\n  [x]\n""""',
      "1979-05-27 07:32:00Z",
      "[\n  1, # ]\n]",
      "ARRAY",
    ],
    2,
  ),
  {
    head: pick("", "# head\n"),
    indent: pick("", "  "),
    sign: pick(" = ", "="),
    blank: pick("", "\n"),
  },
  (members, style) => printToml(members, style, []),
);

const flowYaml = (it) =>
  it.members
    ? `{${it.members.map((inner) => `${inner.name}: ${flowYaml(inner)}`).join(", ")}}`
    : /\n|^$|,/.test(it.value)
      ? "[x]"
      : it.value;

function printYaml(members, style, indent) {
  const lines = members.map((it) => {
    const key = `${above(it, indent, "#")}${indent}${it.name}:`;
    if (it.members?.length && it.form !== 1) {
      return `${key}${beside(it, "#")}\n${printYaml(it.members, style, indent + style.unit)}`;
    }
    const value = indented(it.members ? flowYaml(it) : it.value, indent);
    const spaced = value.replace(/^(?=\S)/, style.gap);
    return `${key}${spaced.replace(/^(?=\n)|(?<=[|>]-?)(?=\n)|$/, beside(it, "#"))}\n`;
  });
  return lines.join("");
}

const yaml = documents(
  mapping(
    [...NAMES, '"x: y"'],
    [
      "1.50",
      "",
      "a, b",
      "'a # b'",
      "|\n  one\n\n  # two",
      ">-\n  one\n  two",
      "\n- 1\n- z: 2",
      "\n  - [1]",
      "one\n  two",
      "!tag x",
    ],
    2,
  ),
  { head: pick("", "---\n", "# head\n\n"), unit: pick("  ", "    "), gap: pick(" ", "   ") },
  (members, style) => printYaml(members, style, ""),
);

const sections = (headers, names, values) =>
  fc.array(fc.tuple(pick(...headers), mapping(names, values, 0)), { maxLength: 4 });

const printSections = (hasInlineComments) => (list, style) => {
  const entry = (it, value) => {
    const line = value === "BARE" ? "" : style.sign + indented(value, style.indent);
    const comment = hasInlineComments && value !== "BARE" ? beside(it, ";") : "";
    return `${style.indent}${it.name}${line.replace(/ (?=\n)/, "")}${comment}\n`;
  };
  const entries = (it) => above(it, style.indent, "#") + entry(it, it.value);
  return list
    .map(([header, members]) => `${header && `${header}\n`}${members.map(entries).join("")}`)
    .join(style.blank);
};

const sectionLayout = (signs) => ({
  head: pick("", "; head\n"),
  indent: pick("", "\t", "   "),
  sign: pick(...signs),
  blank: pick("", "\n"),
});

const ini = documents(
  sections(
    ["", "[a]", "[b]", "[a][b]", "[with space] ; note"],
    [...NAMES, "Name[de]", "some/key name"],
    ["1", "", "BARE", "{}", "a ; b", "\n  one\n  two>=1", "one \\\n  two", "http://x"],
  ),
  sectionLayout(["=", " = ", ": "]),
  printSections(false),
);

const gitconfig = documents(
  sections(
    ["[a]", "[A]", "[b]", '[a "b"]', '[a "B \\" c.d"]', "[a.B]", "[c] ; note"],
    [...NAMES, "camelCase"],
    ["1", "", "BARE", "{}", '" a ; b"', "one\\\n  two", 'a"b c"\\t\\"'],
  ),
  sectionLayout(["=", " = "]),
  printSections(true),
);

export const DOCUMENTS = { json, toml, yaml, ini, gitconfig };

const quoted = (name) => JSON.stringify(name);

/** For each format, a text that has only this setting. */
export const WITH_ONE_SETTING = {
  json: (path) => path.reduceRight((value, name) => `{${quoted(name)}: ${value}}`, '"fresh"'),
  toml: (path) =>
    `${path.length > 1 ? `[${path.slice(0, -1).map(quoted).join(".")}]` : ""}\n${quoted(path.at(-1))} = "fresh"`,
  yaml: (path) =>
    `${path.map((name, depth) => `${" ".repeat(depth)}${quoted(name)}:`).join("\n")} fresh`,
  ini: (path) =>
    `${path.length > 1 ? `[${path.slice(0, -1).join("][")}]` : ""}\n${path.at(-1)} = fresh`,
  gitconfig: (path) =>
    `[${path[0]}${path.length > 2 ? ` ${quoted(path[1])}` : ""}]\n${path.at(-1)} = fresh`,
};
