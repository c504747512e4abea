import { stringify } from "yaml";

const WORDS = `a b key name path two-words snake_case é 日本 😀 x.y a/b ~/bin http://x/y a:b it's
  yes no on off y n true True TRUE tRue false null Null ~ 0 1 -1 +1 007 08 0644 0o17 0x1F 0X1F 0b11
  1_000 _1 1_ 1.0 1. .5 -.5 +.5 -0 -0.0 1e3 1.5e3 1.5E+3 1.2.3 1.0e999 .inf -.inf +.inf .nan inf NaN
  9223372036854775807 9223372036854775808 18446744073709551616 -9223372036854775809 0x1p3 t F
  2024-02-29 2023-02-29 2024-01-02T03:04:05Z 2024-01-02t3:04:05.5+01:00 12:30 24:00 1:2`.split(
  /\s+/,
);
const MARKS = [
  ..." \n\n\t\r#:-,[]{}&*!|>%@`'\"\\<=;?.\0\x1b\x7f\x85\xa0\u2028\ufeff",
  ": ",
  "- ",
  "\r\n",
];
const NUMBERS = [
  0n,
  1n,
  -7n,
  2n ** 53n + 1n,
  0,
  -0,
  1,
  0.1,
  -2.5,
  1e-5,
  1e-7,
  123456.5,
  1e6,
  1e20,
  1e21,
];

const upTo = (random, limit) => Math.floor(random.fraction() * (limit + 1));
const some = (random, limit, make) => Array.from({ length: upTo(random, limit) }, make);

export function randomText(random, marks = MARKS) {
  if (random.chance(0.5)) return random.pick(WORDS);
  return some(random, 5, () => random.pick(random.chance(0.5) ? WORDS : marks)).join("");
}

export function randomValue(random, depth = 3) {
  const kind = random.fraction();
  if (depth > 0 && kind < 0.3) return randomMap(random, depth);
  if (depth > 0 && kind < 0.4) return some(random, 3, () => randomValue(random, depth - 1));
  if (depth > 0 && kind < 0.5) return some(random, 2, () => randomMap(random, depth - 1));
  if (kind < 0.75) return randomText(random);
  if (kind < 0.8) return randomText(random, ["\n", "\n", " ", "\udcff"]);
  if (kind < 0.85) return (random.fraction() - 0.5) * 10 ** (upTo(random, 50) - 25);
  return random.pick([...NUMBERS, true, false, null, null, Infinity]);
}

export function randomMap(random, depth = 3) {
  const key = () => (random.chance(0.8) ? random.pick(WORDS) : randomText(random));
  return new Map(some(random, 4, () => [key(), randomValue(random, depth - 1)]));
}

/** Valid YAML, as a program writes it in one of many styles. */
export function writtenYaml(random) {
  return stringify(randomMap(random), {
    collectionStyle: random.pick(["any", "any", "flow"]),
    defaultKeyType: "PLAIN",
    defaultStringType: random.pick([
      "PLAIN",
      "QUOTE_SINGLE",
      "QUOTE_DOUBLE",
      "BLOCK_FOLDED",
      "BLOCK_LITERAL",
    ]),
    indent: random.pick([2, 4]),
    indentSeq: random.chance(0.5),
    lineWidth: random.pick([20, 80]),
  }).toWellFormed();
}

/** YAML as a person types it, which is not always valid. */
export function typedYaml(random) {
  const word = () => random.pick(WORDS);
  const comment = () => random.pick(["", "", "", "", " ", " # note", "\n", "\n# note"]);
  const flow = () =>
    random.pick([
      word,
      word,
      word,
      () => `"${word()}"`,
      () => `[${some(random, 3, flow).join(", ")}]`,
      () => `{${some(random, 2, () => `${word()}: ${flow()}`).join(", ")}}`,
    ])();
  const lines = (margin) =>
    some(
      random,
      3,
      () =>
        `\n${random.pick(["", margin, `${margin}${word()}`, `${margin}${word()} ${word()}`, `${margin}${word()} `, `${margin}  ${word()}`, `${margin}# x`, `${margin}\t${word()}`, `${margin}--x`, `${margin} `])}`,
    ).join("");
  const value = (margin, depth) => {
    const inner = `${margin}  `;
    const kinds = [
      () => ` ${word()}${comment()}`,
      () => ` ${word()} ${word()}${comment()}`,
      () => ` ${flow()}${comment()}`,
      () => comment(),
      () => ` ${randomText(random)}`,
      () =>
        ` ${random.pick(["|", ">"])}${random.pick(["", "-", "+"])}\n${inner}${word()}${lines(inner)}`,
      () =>
        random
          .pick(["", '"', "'"])
          .replace(/.*/, (mark) => ` ${mark}${word()}${lines(inner)}${mark}`),
      () =>
        random.pick([
          " *x",
          ` &x ${word()}`,
          ` !!${random.pick(["str", "int", "float", "bool"])} ${word()}`,
        ]),
    ];
    const nested = [
      () => `${random.pick(["", "", " &m"])}${comment()}\n${map(inner, depth - 1)}`,
      () => list(random.pick([margin, inner]), depth - 1),
    ];
    return random.pick(depth > 0 && random.chance(0.4) ? nested : kinds)();
  };
  const list = (margin, depth) =>
    [0, ...some(random, 2, () => 0)]
      .map(
        () =>
          `\n${margin}-${random.chance(0.3) ? ` ${map(`${margin}  `, depth).trimStart()}` : value(`${margin} `, depth)}`,
      )
      .join("");
  const pair = (margin, depth) =>
    random.chance(0.05)
      ? `${margin}<<: ${random.pick(["*m", "[*m, {a: 2}]"])}`
      : `${margin}${word()}:${value(margin, depth)}`;
  const map = (margin, depth) =>
    [0, ...some(random, 2, () => 0)].map(() => pair(margin, depth)).join("\n");
  const start = random.pick([
    "",
    "---\n",
    "# note\n",
    "base: &m\n  a: &x 1\n",
    "base: &m {a: &x z}\n",
  ]);
  const text = start + map("", 2) + random.pick(["", "\n", "\n", "\n", "\n\n", "\n---\nb: 1\n"]);
  return random.chance(0.1) ? text.replaceAll("\n", "\r\n") : text;
}

export function typedToml(random) {
  const key = () =>
    random.pick([
      "a",
      "b",
      "c",
      "d",
      "e",
      "1",
      "x-y",
      '"é f"',
      "'q'",
      "a.b",
      "c . d",
      '""',
      "__proto__",
    ]);
  const times = [
    "2024-01-02",
    "03:04:05.250",
    "03:04",
    "2024-01-02 03:04:05",
    "2024-01-02T03:04:05.123456789Z",
    "2024-01-02t03:04:05-07:30",
    "2024-01-02T03:04+00:00",
  ];
  const value = () =>
    random.pick([
      () => random.pick(WORDS),
      () =>
        random.pick(["1", "-2", "0xff", "0o644", "1_000", "1.5", "2e3", "-inf", "true", ...times]),
      () => JSON.stringify(randomText(random)),
      () =>
        random
          .pick(["'", "'''", '"""'])
          .replace(
            /.+/,
            (mark) =>
              mark +
              randomText(random, ["\n", "\r\n", " ", "\\\n", "\\e", "\\x41", '"', "#"]) +
              mark,
          ),
      () => `[${some(random, 3, value).join(random.pick([", ", ", # note\n"]))}]`,
      () => `{${some(random, 2, () => `${key()} = ${value()}`).join(random.pick([", ", ",\n"]))}}`,
    ])();
  const line = () =>
    random.chance(0.7)
      ? `${key()} = ${value()}`
      : random.pick([`[${key()}]`, `[[${key()}]]`, "# note", ""]);
  return some(random, 5, line).join(random.pick(["\n", "\n", "\r\n"]));
}

export function typedJson(random) {
  const gap = () =>
    random.chance(0.03)
      ? random.pick(["/* , */", "// x\n", ",", "\ufeff"])
      : random.pick(["", " ", "\r\n"]);
  const string = () =>
    random.chance(0.2)
      ? random.pick(['"\\ud83d\\ude00"', '"\\ud800x"', '"\udcff"', '"\\/"', '"\\x41"'])
      : JSON.stringify(randomText(random));
  const value = () =>
    gap() +
    random.pick([
      string,
      () =>
        random.pick(
          random.chance(0.3)
            ? WORDS
            : ["1", "-0", "1.0", "1e2", "1e999", "9223372036854775808", "null", "true"],
        ),
      () => `[${some(random, 3, value).join(",")}]`,
      () => `{${some(random, 3, () => `${string()}:${value()}`).join(",")}}`,
    ])() +
    gap();
  return value();
}

export function typedIni(random) {
  const text = () => randomText(random, [..." \"'`#;\\=:", '"""', '\\"', "\\\n"]);
  const line = () =>
    random.chance(0.3)
      ? random.pick(["[a]", "[a.b]", " [a.b.c] ; note", "[DEFAULT]", '[x "y"]', "; note", ""])
      : `${random.pick(["a", "b", "-", '"k=1"', " c d ", text()])}${random.pick(["=", " = ", ": "])}${text()}`;
  return some(random, 5, line).join(random.pick(["\n", "\n", "\r\n"])) + random.pick(["", "\n"]);
}
