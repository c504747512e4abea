import fc from "fast-check";
import { expect, test } from "vitest";
import { parseRc, withItem, withoutItem } from "../../../src/layouts/dotfilesrc/rc.js";
import { DotError } from "../../../src/model/errors.js";

const FILE = "~/.dotfilesrc";

const name = fc.string({ unit: fc.constantFrom(..."ab.*é ,:;#'\"\\[]{}%=\n"), minLength: 1 });
const names = fc.uniqueArray(name, { maxLength: 5 });

const style = fc.record({
  indent: fc.constantFrom("", "    ", "\t"),
  sign: fc.constantFrom("=", " = ", ": "),
  quote: fc.constantFrom("'", '"'),
  gap: fc.constantFrom("", " ", "\n        ", "  # it's a 'note', [really]\n        "),
  comma: fc.constantFrom("", ","),
  end: fc.constantFrom("", "\n", "\n\n[other]\nignore = nonsense(\n"),
});

function write({ indent, sign, quote, gap, comma, end }, ignore, externals) {
  const string = (text) =>
    quote +
    text
      .replace(/[\\'"]/g, "\\$&")
      .replaceAll("\n", "\\n")
      .replaceAll("%", "%%") +
    quote;
  const body = (items) => gap + items.join(`,${gap}`) + (items.length > 0 ? comma : "") + gap;
  const pairs = externals.map(([key, value]) => `${string(key)}: ${string(value)}`);
  return [
    "# my settings",
    "[dotfiles]",
    `${indent}ignore${sign}[${body(ignore.map(string))}]`,
    `${indent}externals${sign}{${body(pairs)}}${end}`,
  ].join("\n");
}

function read(text) {
  const { ignore, externals, packages } = parseRc(text, FILE);
  return {
    ignore: ignore?.items.map(({ key }) => key).sort(),
    packages: packages?.items.map(({ key }) => key),
    externals: externals?.items.map(({ key, value }) => [key, value]),
  };
}

const pairs = fc.uniqueArray(fc.tuple(name, name), { maxLength: 3, selector: ([key]) => key });

test("any way of writing the literals gives the same values", () => {
  fc.assert(
    fc.property(style, names, pairs, (how, ignore, externals) => {
      expect(read(write(how, ignore, externals))).toEqual({ ignore: ignore.toSorted(), externals });
    }),
    { numRuns: 500 },
  );
});

test("adding or removing a name changes that name alone, and keeps every comment", () => {
  fc.assert(
    fc.property(style, names, pairs, name, (how, ignore, externals, extra) => {
      const text = write(how, ignore, externals);
      const before = read(text);
      const edits = [
        [
          withItem(text, FILE, "ignore", extra),
          { ignore: [...new Set([...ignore, extra])].sort() },
        ],
        [withItem(text, FILE, "packages", extra), { packages: [extra] }],
        [
          withoutItem(text, FILE, "ignore", (key) => key === ignore[0]),
          { ignore: ignore.slice(1).sort() },
        ],
        [withoutItem(text, FILE, "externals", () => true), { externals: [] }],
      ];
      for (const [edited, change] of edits) {
        expect(read(edited)).toEqual({ ...before, ...change });
        expect(edited.split("really").length).toBe(text.split("really").length);
      }
    }),
    { numRuns: 500 },
  );
});

test("damaged text is read, or refused with its line", () => {
  fc.assert(
    fc.property(style, names, fc.nat(), fc.nat(5), name, (how, ignore, at, cut, noise) => {
      const text = write(how, ignore, []);
      const place = at % text.length;
      try {
        parseRc(text.slice(0, place) + noise + text.slice(place + cut), FILE);
      } catch (error) {
        expect(error).toBeInstanceOf(DotError);
        expect(error.message).toMatch(/^~\/\.dotfilesrc, line \d+: expected /);
      }
    }),
    { numRuns: 1000 },
  );
});

test.each([
  ["('a', 'b')", ["a", "b"]],
  ["{'a', 'b'}", ["a", "b"]],
  ["'a', 'b'", ["a", "b"]],
  ["\n  ['a',\n   'b']", ["a", "b"]],
  ["['a' 'b']", ["ab"]],
  ["[u'\\u00e9', r'x\\n']", ["x\\n", "é"]],
  ["", []],
])("ignore = %s", (value, expected) => {
  expect(read(`[dotfiles]\nignore = ${value}\n`).ignore).toEqual(expected);
});

test.each(["__import__('os').listdir('.')", "['a'] + ['b']", "[x for x in 'ab']", "['a'", "'abc'"])(
  "ignore = %s is refused",
  (value) => {
    expect(() => read(`[dotfiles]\nignore = ${value}\n`)).toThrow(/line \d: expected/);
  },
);
