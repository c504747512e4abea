import { describe, expect, test } from "vitest";
import { formatOf, parseData } from "../../../../src/templates/go/formats/parse.js";
import { fromStorable, toStorable } from "../../../../src/templates/go/formats/storable.js";
import { callFormat } from "../../../support/format-functions.js";

/** As `toGoValue`, but a number stays a float. */
function go(value) {
  if (typeof value !== "object" || value === null) return value;
  return Array.isArray(value)
    ? value.map(go)
    : new Map(Object.entries(value).map(([key, it]) => [key, go(it)]));
}

describe("reading", () => {
  test("the name of a file gives its format", () => {
    expect(["a.yml", "a.b.jsonc", "a.toml.tmpl", "a.JSON", "toml"].map(formatOf)).toEqual([
      "yaml",
      "jsonc",
      undefined,
      undefined,
      undefined,
    ]);
  });

  test.each([
    [
      "json",
      '{"a": [1, 1.0, 9007199254740993, 9223372036854775808, 1e999]}',
      { a: [1n, 1, 2n ** 53n + 1n, 2 ** 63, "1e999"] },
    ],
    ["json", '{"a": 1, "a": "\\ud800"}', { a: "\ufffd" }],
    ["jsonc", '/* note */ {"a": [true,], // more\n}', { a: [true] }],
    ["toml", "\ufeffa = [0o644, 1e3]\r\n[b.c]\r\n", { a: [420n, 1000], b: { c: {} } }],
    ["toml", "", {}],
    ["yaml", "# nothing\n", {}],
    [
      "yaml",
      "a: [yes, True, ~, 0644, 08, 1_000, 1e3, 1.5e3, 2024-01-02]",
      { a: ["yes", true, null, 420n, "08", 1000n, "1e3", 1500, "2024-01-02"] },
    ],
    [
      "yaml",
      "a: [18446744073709551615, 18446744073709551616]",
      { a: [2n ** 64n - 1n, "18446744073709551616"] },
    ],
    ["yaml", "a: {0x10: b, 1.50: c, ~: d}", { a: { 16: "b", 1.5: "c", null: "d" } }],
    [
      "yaml",
      "m: &m {a: 1, b: 1}\nn:\n  a: 2\n  <<: *m\n  b: 2\n",
      { m: { a: 1n, b: 1n }, n: { a: 1n, b: 2n } },
    ],
    ["yaml", "a: [!!str 1.50, !!float 1, !!int '7', !!bool yes]", { a: ["1.5", 1, 7n, true] }],
    ["yaml", "a: !!omap\n- b: 1\n", { a: [{ b: 1n }] }],
    ["yaml", "---\n---\na: 1\n---\nb: 2\n", { a: 1n }],
    ["yaml", "\ufeffa: b\tc\n", { "\ufeffa": "bc" }],
    ["yaml", 'a: "b\r\n  c"\r\nd: |\r\n  e\r\n', { a: "b\nc", d: "e\n" }],
    ["yaml", "a: |-\n  b \nc: |\n  de", { a: "b", c: "de" }],
  ])("%s: %j", async (format, text, data) => {
    expect(await parseData(format, text, "data")).toEqual(go(data));
  });

  const laughs = Array.from(
    { length: 30 },
    (_, n) => `a${n + 1}: &a${n + 1} [*a${n}, *a${n}]\n`,
  ).join("");

  test.each([
    ["json", "", "line 1: expected a value, found the end"],
    ["json", '{\n"a": 1,\n}', "line 3: expected a key"],
    ["json", "\ufeff{}", "line 1: JSON cannot have a byte order mark"],
    ["json", "[]", "line 1: the top level must have keys and values"],
    ["json", "[".repeat(9000), "nested deeper"],
    ["toml", "a = 1\na = 2", "line 2: trying to redefine"],
    ["toml", "\na = 9223372036854775808", "line 2: 9223372036854775808 is too large"],
    ["toml", "\na = 1e999", "line 2: a number is too large"],
    ["toml", "a = 2023-02-29", "2023-02-29 is not in the calendar"],
    ["toml", "a = [00:00:00.0001, 00:00:00.0002]", "dot cannot tell"],
    ["toml", 'a = [1, {"" = 2}]', "cannot have an empty key"],
    ["toml", 'a = """\\\n""""', "escape the quote"],
    ["yaml", "a: 1\n'a': 2", 'line 2: the key "a" appears twice'],
    ["yaml", "a: b\n: c\n", "give this value a key"],
    ["yaml", "a: *b", "there is no anchor for *b"],
    ["yaml", `a0: &a0 x\n${laughs}`, "its aliases expand too often"],
    ["yaml", `a: ${"[".repeat(9000)}${"]".repeat(9000)}`, "nested deeper"],
    ["yaml", "a: !!binary YQ==", "with this tag"],
    ["yaml", "a: {12:30: b}", "put it in quotes"],
    ["yaml", "a:\n-\nb: 1\n", "remove the list's empty last item"],
    ["yaml", "a: &a\n  b: &b 1\n  c: *b\n", "line 3: chezmoi may not read this"],
    ["yaml", "a: &a {b: &b 1}\nc: &b 2\n<<: *a\n", "define &b only once"],
    ["yaml", 'a: |\n\n"b": 1\n', 'write an empty text as ""'],
    ["yaml", "a: b\n  \n  \n  c\n", "remove the spaces from its empty lines"],
    ["yaml", "a: b\n  --c # note\n", "put it on one line"],
    ["yaml", "a: >\n  b\n  c", "end the file with a line break"],
  ])("%s that is refused (%#)", async (format, text, message) => {
    await expect(parseData(format, text, "data")).rejects.toMatchObject({
      code: "bad-config",
      message: expect.stringContaining(message),
    });
  });

  test("an alias in a data file is a copy", async () => {
    const data = await parseData("yaml", "a: &a {b: 1}\nc: *a\n", "data");
    expect(data.get("c")).not.toBe(data.get("a"));
  });

  test("mustFromJson alone gives floats", async () => {
    expect([await callFormat("fromJson", ["1"]), await callFormat("mustFromJson", ["1"])]).toEqual([
      1n,
      1,
    ]);
  });

  test("fromIni gives strings, and a dotted section twice", async () => {
    const text = 'top = 1 ; note\n[a]\nb: "c \\"d\\""\n- = e\\\n  f\n[a.b]\ng = `h\ni`\n';
    const inner = { g: "h\ni" };
    expect(await callFormat("fromIni", [text])).toEqual(
      go({ top: "1", a: { b: 'c "d"', "#1": "ef", "a.b": inner }, "a.b": inner }),
    );
  });

  test("stored data comes back the same", async () => {
    const text =
      "__proto__ = [1, 1.0, -0.0, nan, -inf, 9223372036854775807, 'a', true, {map = 1}]\nt = 2024-01-02T03:04:05.123456789+01:00";
    const data = await parseData("toml", text, "data");
    data.set("more", [null, "\udcff"]);
    const back = fromStorable(JSON.parse(JSON.stringify(toStorable(data))));
    expect(back.get("t").text).toBe("2024-01-02 03:04:05.123456789 +0100 +0100");
    expect(back.set("t", null)).toEqual(data.set("t", null));
  });
});

describe("writing", () => {
  const sample = { b: [1n, 2], a: "<&>", B: {} };

  test.each([
    ["toJson", [sample], '{"B":{},"a":"\\u003c\\u0026\\u003e","b":[1,2]}'],
    ["toJson", [[Infinity]], ""],
    [
      "toRawJson",
      [["<\u2028\udcff", 1e21, 1e-7, -0, null]],
      '["<\\u2028\\ufffd",1e+21,1e-7,-0,null]',
    ],
    ["toPrettyJson", [sample], '{\n  "B": {},\n  "a": "<&>",\n  "b": [\n    1,\n    2\n  ]\n}\n'],
    ["toPrettyJson", ["\t", [[]]], "[\n\t[]\n]\n"],
    ["mustToPrettyJson", [["<"]], '[\n  "\\u003c"\n]'],
    ["toYaml", [sample], "B: {}\na: <&>\nb:\n- 1\n- 2.0\n"],
    [
      "toYaml",
      [["yes", "1:2", "a#b", "1e3", "2023-02-29", "18446744073709551616x", 1e6]],
      '- "yes"\n- "1:2"\n- "a#b"\n- 1e3\n- 2023-02-29\n- "18446744073709551616x"\n- 1e+06\n',
    ],
    [
      "toYaml",
      [{ a: [{ b: "c\nd\n", e: { f: null } }] }],
      "a:\n- b: |\n    c\n    d\n  e:\n    f: null\n",
    ],
    [
      "toToml",
      [{ a: { b: { c: 1 } }, "x y": "\n", z: null }],
      '"x y" = "\\n"\n\n[a]\n  [a.b]\n    c = 1.0\n',
    ],
    [
      "toToml",
      [{ a: [{ b: [{}] }], c: [1n, { d: true }] }],
      "c = [1, {d = true}]\n\n[[a]]\n\n  [[a.b]]\n",
    ],
    [
      "toIni",
      [{ a: { b: { c: 1.5 } }, d: "1", e: "f g", h: "i" }],
      'd = "1"\ne = "f g"\nh = i\n\n[a]\n\n[a.b]\nc = 1.500000\n',
    ],
  ])("%s (%#)", async (name, args, text) => {
    expect(await callFormat(name, args.map(go))).toBe(text);
  });

  test.each([
    ["toJson", '{\n    "a": {\n        "b": 1\n    }\n}\n'],
    ["toToml", "[a]\n    b = 1\n"],
    ["toYaml", "a:\n    b: 1\n"],
  ])("%s follows format-indent", async (name, text) => {
    expect(await callFormat(name, [go({ a: { b: 1n } })], { formatIndent: "    " })).toBe(text);
  });

  test("a struct keeps the order of its fields", async () => {
    const version = { type: "Version", fields: new Map(), encoded: "1.0" };
    const struct = {
      type: "Release",
      fields: new Map([
        ["Tag", version],
        ["ID", 1n],
      ]),
    };
    expect(await callFormat("toJson", [struct])).toBe('{"Tag":"1.0","ID":1}');
    expect(await callFormat("toToml", [struct])).toBe('Tag = "1.0"\nID = 1\n');
    expect(await callFormat("toYaml", [struct])).toBe('tag: "1.0"\nid: 1\n');
  });

  test.each([
    ["mustToJson", [NaN], "JSON has no way to write NaN"],
    ["toToml", [{ a: [null] }], "TOML has no way to write nil"],
    ["toIni", [{ a: { b: [] } }], "INI has no way to write a.b"],
    ["toPrettyJson", [2n, {}], "not a string"],
  ])("%s refuses what it cannot write", async (name, args, message) => {
    await expect(callFormat(name, args.map(go))).rejects.toThrow(message);
  });

  test.each(["toJson", "toYaml", "toToml", "toIni"])(
    "%s stops at a cycle, and at the limit",
    async (name) => {
      const cycle = new Map();
      await expect(callFormat(name, [cycle.set("a", cycle)])).rejects.toThrow(
        "the value holds itself",
      );
      let doubled = new Map();
      for (let level = 0; level < 60; level++)
        doubled = new Map([
          ["a", doubled],
          ["b", doubled],
        ]);
      await expect(callFormat(name, [doubled])).rejects.toThrow("over the limit");
    },
  );
});
