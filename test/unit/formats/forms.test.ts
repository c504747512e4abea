import { describe, expect, test } from "vitest";
import { FormatError } from "../../../src/formats/keys/format.js";
import { FORMATS, pathsOf, valuesOf } from "./formats.js";

const READS = {
  json: [
    ['// c\n{"a.b": {"c": [1,],}, "d": {}}', { "/a.b/c": "[1]", "/d": "{}" }],
    ['{"a": {"b": 1}, "a": 2, "__proto__": {"x": "{}"}}', { "/a": "2", "/__proto__/x": '"{}"' }],
  ],
  toml: [
    ["a.'b.c' = { d = 1 }\n[e]\n[f]\n[f.g]", { "/a/b.c/d": "1", "/e": "{}", "/f/g": "{}" }],
    ["[[a]]\nb = 1\n[c]\n[[a]]\n[a.d]", { "/a": '[{"b":1},{"d":{}}]', "/c": "{}" }],
  ],
  yaml: [
    [
      "a: &x {b: 1, c: 2}\nd:\n  c: 3\n  <<: *x",
      { "/a/b": "1", "/a/c": "2", "/d/b": "1", "/d/c": "3" },
    ],
    ["---\n1: |\n  x\nb:\n...\n", { "/1": '"x\\n"', "/b": "null" }],
  ],
  ini: [
    ["[$i]\n[A][B][$i]\nName[de]=x\nDir[$e]=y", { "/A/B/Name[de]": '"x"', "/A/B/Dir[$e]": '"y"' }],
    ["[s]\n  a b = 1\n     c = 2\n[t]\n[s]\nd", { "/s/a b": '"1"', "/s/c": '"2"', "/s/d": "null" }],
    ["[s]\na =\n  x = 1\n\n  # c\n  y\nb: {}", { "/s/a": '"\\nx = 1\\n\\ny"', "/s/b": '"{}"' }],
    ["[s]\nA=\nB=C:\\d\\\nA=x \\\ny=1", { "/s/A": '["","x \\\\\\ny=1"]', "/s/B": '"C:\\\\d\\\\"' }],
    ["@scope:registry=http://x", { "/@scope:registry": '"http://x"' }],
  ],
  gitconfig: [['[A "B"] Key = x ; c\n[A.B]\nk', { "/a/B/key": '"x"', "/a/b/k": '"true"' }]],
};

/** The texts of one group have the same value, and no two groups do. */
const SPELLINGS = {
  json: [
    (it) => `{"k": ${it}}`,
    ["1", "1.00", "10e-1"],
    ['"1"', '"\\u0031"'],
    ["9007199254740993", "9007199254740993.0"],
    ["9007199254740992"],
    ['[{"a":1,"b":2}]', '[ {"b": 2, /* c */ "a": 1}, ]'],
  ],
  toml: [
    (it) => `k = ${it}`,
    ["1", "0x1"],
    ["1.0", "1.00"],
    ['"1"', "'''\n1'''"],
    ["9007199254740993"],
    ["9007199254740992"],
    ["2020-01-01T00:00:00Z", "2020-01-01 00:00:00.0Z"],
    ["2020-01-01"],
  ],
  yaml: [
    (it) => `k: ${it}`,
    ["1", "0x1"],
    ["1.0", "1.00"],
    ['"1"', "!!str 1", "|-\n  1"],
    ["!secret 1"],
    ["9007199254740993"],
    ["9007199254740992"],
    ["", "~"],
    ["[{a: 1, b: 2}]", "\n- b: 2\n  a: 1"],
  ],
};

/** The target, `from` and the result of copying all settings of both. */
const COPIES = {
  json: [
    ["", '{"a":{"b":1}}', '{\n  "a": {\n    "b": 1\n  }\n}\n'],
    ['{"a":1.0}', '{"a": 1, "b": {"c": 2}}', '{"a":1.0,"b":{"c":2}}'],
    [
      '{\n\t"a": 1 // c\n}',
      '{\n  "a": 1,\n  "b": [\n    2\n  ]\n}',
      '{\n\t"a": 1, // c\n\t"b": [\n\t\t2\n\t]\n}',
    ],
    [
      '{\n "a": 1,\n "b": {\n  // above\n  "c": 2 // beside\n }\n}',
      '{"a":1}',
      '{\n "a": 1\n  // above\n}',
    ],
    [
      '{\r\n "a": 1,\n "b": 2,\r\n}',
      '{"a":1,"b":2,"c":3}',
      '{\r\n "a": 1,\n "b": 2,\r\n "c": 3,\r\n}',
    ],
    ['{"a": 1, "a": 2, "b": 1, "b": 2}', '{"a": 3}', '{"a": 1, "a": 3}'],
    ['{"a": 1, "b": {"c": 1}}', '{"a": {"c": 1}, "b": 1}', '{"a": {"c": 1}, "b": 1}'],
  ],
  toml: [
    ["", "a=1\n[b]\nc=2\n\n[[d]]", "a = 1\n\n[b]\nc = 2\n\n[[d]]\n"],
    ["a.b = 1 # c\n", "[a]\nb = 2\nc = 3", "a.b = 2 # c\na.c = 3\n"],
    ["a = { b = 1 }\n", "[a]\nb = 1\n[[a.c]]\nd = 1.0", "a = { b = 1, c = [{ d = 1.0 }] }\n"],
    ["[a]\nb = 1\n\n[c]\nd = 1\n", "c.d = 1", "[c]\nd = 1\n"],
    ["a = []\nb = 1\n", "b = 1\n[[a]]\nc = 1", "b = 1\n\n[[a]]\nc = 1\n"],
    ["a.b = 1\n", "a = {}", "a = {}\n"],
  ],
  yaml: [
    ["# c\n", "a: {b: 1}", "# c\na:\n  b: 1\n"],
    ["a:\n    b: 1 # c\n", "a:\n  b: |\n    x\n", "a:\n    b: | # c\n      x\n"],
    ["a: {b: 1}\n", "a:\n  b: 1\n  c: x, y\n  d:\n  - 1", 'a: {b: 1, c: "x, y", d: [1]}\n'],
    ["a:\n  # above\n  b: 1 # beside\nc: 1\n", "c: 1", "  # above\nc: 1\n"],
    ["a: &x 1\nb: *x\n", "a: &y 2\nb: *y", "a: &x 2\nb: *x\n"],
    [
      "a: &x {k: 1}\nb:\n  <<: *x\n",
      "a: {k: 1}\nb: {k: 2}",
      "a: &x {k: 1}\nb:\n  <<: *x\n  k: 2\n",
    ],
    ["a: 1\n  # c\n", "a: |\n  x\n", 'a: "x\\n"\n  # c\n'],
    ["a: |\n  x\nb:\n  # c\n  d: 1\n", "a: |\n  x\n", "a: |\n  x\n# c\n"],
    ["{a: }\n", "a:\nb: 1", "{a: , b: 1}\n"],
    ["---\n...\n", "a: &x [1]\nb: *x", "---\na: [1]\nb: [1]\n...\n"],
  ],
  ini: [
    ["[s]\na=1\n\n[t]\nb=1\n", "[s]\na = 1\nc = 2\n[u]\nd", "[s]\na=1\nc=2\n\n[u]\nd\n"],
    ["[s]\nA=1\nB=1\nA=2\n", "[s]\nA=0\nA=1\nA=2\nB=1", "[s]\nA=0\nA=1\nB=1\nA=2\n"],
    ["[s]\na =\n", "[s]\na=1", "[s]\na = 1\n"],
  ],
  gitconfig: [
    ["[Core]\n\tA = 1 # c\n", "[core]\na=2\nautoCRLF=x", "[Core]\n\tA = 2 # c\n\tautoCRLF = x\n"],
    ["[a] b = 1\n\tc = 0 ; c\n", "[a]\nc", "[a]\n\tc = true ; c\n"],
    [
      '[color]\n\tdiff = auto\n[color "diff"]\n\tx = 1\n',
      "[color.diff]\nx=1",
      '[color "diff"]\n\tx = 1\n',
    ],
    ["[a]\nb = 1 # one\nb = 2 # two\n", "[a]\nb=2", "[a]\nb = 2 # two\n"],
  ],
};

const ERRORS = {
  json: [
    ['{\n"a": 1\n"b": 2}', 3],
    ["\n[1]", 2],
    ['{"a":'.repeat(20_000), 1],
  ],
  toml: [
    ["a = 1\na = 2", 2],
    ["a = 1\n\n[b", 3],
  ],
  yaml: [
    ["a: 1\na: 2", 2],
    ["a: 1\n---\nb: 1", 2],
    ["# c\n- 1", 2],
    ["a: 1\nb: *x", 2],
    ["a: &x\n  b: *x", 2],
  ],
  ini: [
    ["a = 1\n[b\n", 2],
    ["[a][b", 1],
  ],
  gitconfig: [
    ["[a]\n[b", 2],
    ['[a]\nb = "c\nd = 1', 2],
    ["[a]\n\nb = \\x", 3],
    ["[a]\nb_c = 1", 2],
  ],
};

function errorOf(action) {
  try {
    return action();
  } catch (error) {
    expect(error).toBeInstanceOf(FormatError);
    return { line: error.line, message: error.message };
  }
}

describe.each(Object.entries(FORMATS))("%s", (name, format) => {
  test.each([["", {}], ...READS[name]])("reads %j", (text, values) => {
    expect(valuesOf(format, text)).toEqual(values);
  });

  test.each(COPIES[name])("edits %j to match %j", (target, from, result) => {
    expect(format.copy(target, from, pathsOf(format, target, from))).toBe(result);
  });

  test("an error names its line", () => {
    const lines = ERRORS[name].map(([text]) => errorOf(() => format.read(text)).line);
    expect(lines).toEqual(ERRORS[name].map(([, line]) => line));
  });
});

test.each(Object.keys(SPELLINGS))("%s has one value for all spellings of it", (name) => {
  const [wrap, ...groups] = SPELLINGS[name];
  const values = groups.flatMap((group) => [
    ...new Set(group.map((it) => FORMATS[name].read(wrap(it))[0].value)),
  ]);
  expect(values).toHaveLength(groups.length);
  expect(new Set(values).size).toBe(groups.length);
});

test("a mapping with keys is neither emptied nor removed through its own path", () => {
  const { json } = FORMATS;
  expect(json.copy('{"a":{"b":1}}', '{"a":{}}', [["a"]])).toBe('{"a":{"b":1}}');
  expect(json.copy('{"a":1}', '{"a":{"b":1}}', [["a"]])).toBe('{"a":1}');
});

test("an edit that would reach another key through an alias is refused", () => {
  const edit = (from) => errorOf(() => FORMATS.yaml.copy("a: &x 1\nb: *x\n", from, [["a"]]));
  expect(edit("a: 2")).toEqual({ line: 2, message: '"b" would change too' });
  expect(edit("")).toMatchObject({ message: expect.stringContaining("*x has no anchor") });
});

test("aliases that expand without bounds are refused", () => {
  const levels = Array.from(
    { length: 40 },
    (_, at) => `k${at + 1}: &a${at + 1} [*a${at}, *a${at}]`,
  );
  const { message } = errorOf(() => FORMATS.yaml.read(`k0: &a0 1\n${levels.join("\n")}`));
  expect(message).toBe("its aliases expand too often");
});
