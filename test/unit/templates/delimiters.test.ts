import fc from "fast-check";
import { expect, test } from "vitest";
import { applyEditToTemplate } from "../../../src/templates/jinja/apply-edit.js";
import { hasTags } from "../../../src/templates/jinja/index.js";
import { renderString } from "../../../src/templates/jinja/render.js";

const options = {
  repo: "/repo",
  searchPath: [],
  trimBlocks: false,
  lstripBlocks: false,
  variables: { name: "{{ ann }}" },
};

/** Rich in everything that is almost a delimiter. */
const scraps = fc
  .array(
    fc.constantFrom(
      ..."{ } {{ }} {% %} {# #} {{{ $ {#x} @ @@ @@}} @@%} - + \\ \" ' é 😀 raw a".split(" "),
      " ",
      "\n",
      "\r\n",
      "\0",
    ),
  )
  .map((parts) => parts.join(""));
const literal = scraps.filter((text) => !hasTags(text));

const quoted = (text) => JSON.stringify(text);

/** A piece of a template, and what it renders as. */
const piece = fc.oneof(
  fc.constant(["{{@@ name @@}}", "{{ ann }}"]),
  scraps.map((text) => [`{{@@ ${quoted(text)} @@}}`, text]),
  scraps.map((text) => [`{%@@ raw @@%}${text}{%@@ endraw @@%}`, text]),
  literal.map((text) => [`{%@@ if name @@%}${text}{%@@ else @@%}${text}!{%@@ endif @@%}`, text]),
  literal.filter((text) => !text.includes("@@#}")).map((text) => [`{#@@ ${text} @@#}`, ""]),
);

test("whatever stands between tags comes out as it went in", () => {
  fc.assert(
    fc.property(literal, fc.array(fc.tuple(piece, literal)), (start, rest) => {
      const side = (index) => start + rest.map(([tag, text]) => tag[index] + text).join("");
      expect(renderString(side(0), options)).toBe(side(1));
    }),
  );
});

test("an error names the line of its tag, whatever comes before", () => {
  fc.assert(
    fc.property(fc.array(fc.tuple(piece, literal)), fc.boolean(), (pieces, trim) => {
      const before = pieces.map(([[tag], text]) => tag + text).join("");
      const render = () =>
        renderString(`${before}{{@@ nobody @@}}`, {
          ...options,
          trimBlocks: trim,
          lstripBlocks: trim,
        });
      expect(render).toThrow(`line ${before.split("\n").length}: nobody is not defined`);
    }),
  );
});

test("any edit to the literal lines goes back into the template, delimiters included", () => {
  const lines = fc.array(fc.constantFrom("a\n", "b\n", "\n", "  c\n", "{{@@ x @@}}\n", "{%@@\n"));
  const plain = lines.map((all) => all.filter((line) => !hasTags(line)).join(""));
  const any = lines.map((all) => all.join(""));
  const trimming = { ...options, trimBlocks: true, lstripBlocks: true };
  fc.assert(
    fc.property(plain, plain, plain, any, (top, inside, bottom, edited) => {
      const template = `{{@@ name @@}}\n${top}  {%@@ if name @@%}\n${inside}{%@@ endif @@%}\n${bottom}`;
      const saved = applyEditToTemplate(template, `{{ ann }}\n${edited}`, trimming);
      expect(renderString(saved, trimming)).toBe(`{{ ann }}\n${edited}`);
      expect(saved).toMatch(
        /^\{\{@@ name @@\}\}\n.* {2}\{%@@ if name @@%\}\n.*\{%@@ endif @@%\}\n/s,
      );
    }),
  );
});

test("by default a line of statements vanishes, and any other line keeps its end", () => {
  const template =
    "  {%@@ if true @@%}{#@@ why @@#}\n  {%@@ if true @@%}a{%@@ endif @@%}\n{%@@ endif @@%}\nb\n";
  expect(renderString(template, { repo: "/repo", searchPath: [], variables: {} })).toBe("  a\nb\n");
});

test("a line can be added after a generated last line that has no line end", () => {
  expect(applyEditToTemplate("{{@@ name @@}}", "{{ ann }}\nmore\n", options)).toBe(
    "{{@@ name @@}}\nmore\n",
  );
});
