import fc from "fast-check";
import { expect, test } from "vitest";
import { goTemplates } from "../../../../src/templates/go/index.js";
import { toGoMap } from "../../../../src/templates/go/values.js";
import { effort } from "../../../support/effort.js";

const options = {
  name: "t.tmpl",
  data: toGoMap({ on: true, off: false, name: "ann", blank: "" }),
  partials: new Map([["part", () => Buffer.from("from part\n")]]),
};

const render = async (template) => String(await goTemplates.render(Buffer.from(template), options));
const save = async (template, edited) =>
  String(await goTemplates.applyEdit(Buffer.from(template), Buffer.from(edited), options));

const BEFORE = "a\n{{- if .on }}\nb\n{{- end }}\nc\n";
const AFTER = "a\n{{ if .on -}}\nb\n{{ end -}}\nc\n";

test.each([
  ["a changed line", "a\n{{ .name }}\nc\n", "A\nann\nc\nd\n", "A\n{{ .name }}\nc\nd\n"],
  ["changes before {{-", BEFORE, "A\nB\nC\n", "A\n{{- if .on }}\nB\n{{- end }}\nC\n"],
  ["changes after -}}", AFTER, "A\nB\nC\n", "A\n{{ if .on -}}\nB\n{{ end -}}\nC\n"],
  ["a deletion before {{-", BEFORE, "a\nc\n", "a\n{{- if .on }}\n{{- end }}\nc\n"],
  ["a deletion after -}}", AFTER, "a\nc\n", "a\n{{ if .on -}}\n{{ end -}}\nc\n"],
  ["a deleted first line", BEFORE, "b\nc\n", "\n{{- if .on }}b\n{{- end }}\nc\n"],
  [
    "new lines outside {{- if",
    BEFORE,
    "a\n1\nb\n2\nc\n",
    "a\n1\n{{- if .on }}\nb\n{{- end }}\n2\nc\n",
  ],
  [
    "new lines outside if -}}",
    AFTER,
    "a\n1\nb\n2\nc\n",
    "a\n1\n{{ if .on -}}\nb\n{{ end -}}\n2\nc\n",
  ],
  ["a new first line", "{{- $a := 1 -}}\nb\n", "a\nb\n", "{{- $a := 1 -}}\na\nb\n"],
  [
    "a new line between generated ones",
    "{{ .name }}\n{{- if .on }}\n{{ .name }}\n{{- end }}\n",
    "ann\nnew\nann\n",
    "{{ .name }}\nnew\n{{- if .on }}\n{{ .name }}\n{{- end }}\n",
  ],
  ["indentation after -}}", AFTER, "a\nb\n  c\n", 'a\n{{ if .on -}}\nb\n{{ end -}}\n{{ "" }}  c\n'],
  [
    "a blank line before {{-",
    BEFORE,
    "a\n\nb\nc\n",
    'a\n{{ "" }}\n{{- if .on }}\nb\n{{- end }}\nc\n',
  ],
  ["delimiters", "a\n", "x{{ x }}\n", 'x{{ "{{" }} x }}\n'],
  ["a brace before an action", "{{ with 1 }}a{{ end }}", "a{", '{{ with 1 }}a{{ "{" }}{{ end }}'],
  ["a directive's words", "a\n", "chezmoi:template:\n", 'chezmoi:template{{ ":" }}\n'],
  ["an added last newline", "a\n{{ .name }}", "A\nann\nb\n", "A\n{{ .name }}\nb\n"],
  [
    "CRLF",
    "a\r\n{{- if .on }}\r\nb\r\n{{- end }}\r\n",
    "A\r\nb\r\n",
    "A\r\n{{- if .on }}\r\nb\r\n{{- end }}\r\n",
  ],
  [
    "directives",
    "a\n# chezmoi:template:left-delimiter=[[\nb\n# chezmoi:template:line-ending=crlf\nc\n",
    "0\r\na\r\n[[ {{\r\nc\r\n",
    '0\na\n# chezmoi:template:left-delimiter=[[\n[[ "[[" }} {{\n# chezmoi:template:line-ending=crlf\nc\n',
  ],
])("saves %s", async (_, template, edited, expected) => {
  expect(await save(template, edited)).toBe(expected);
});

test("keeps the template's encoding", async () => {
  const directive = "chezmoi:template:encoding=utf-16-le-bom\n";
  const edited = Buffer.from("\ufeffé\nann", "utf16le");
  expect(await save(`${directive}a\n{{ .name }}`, edited)).toBe(`${directive}é\n{{ .name }}`);

  const latin1 = (text) => Buffer.from(text, "latin1");
  expect(await goTemplates.applyEdit(latin1("é\n{{ 1 }}\n"), latin1("é\n1\nü\n"), options)).toEqual(
    latin1("é\n{{ 1 }}\nü\n"),
  );
});

test.each([
  [
    "chezmoi:template:\na\nuser = {{ .name }}\n",
    "a\nuser = bob\n",
    "line 2 comes from line 3, `user = {{ .name }}`",
  ],
  ["user = {{ .blank }}\n", "user = bob\n", "line 1 comes from line 1, `user = {{ .blank }}`"],
  ["a{{ if .on }}b{{ end }}\n", "ac\n", "line 1 comes from line 1, `a{{ if .on }}b{{ end }}`"],
  ["a\n{{- range 2 }}\nb\n{{- end }}\n", "a\nb\nc\n", "line 3 comes from line 2, `{{- range 2 }}`"],
  ['a\n{{ template "part" }}', "a\nmine\n", 'line 2 comes from line 2, `{{ template "part" }}`'],
])("refuses an edit to what %j generates", async (template, edited, place) => {
  await expect(save(template, edited)).rejects.toMatchObject({
    code: "generated-line",
    message: `the edit touches what t.tmpl generates: ${place}`,
  });
});

test("refuses line ends that the directive would change back", async () => {
  await expect(save("chezmoi:template:line-ending=crlf\na\n", "b\n")).rejects.toMatchObject({
    code: "generated-line",
  });
});

const text = fc
  .array(fc.constantFrom("a", "b", " ", "\t", "{", "{{", "}}", "-", "chezmoi:template:"), {
    maxLength: 4,
  })
  .map((parts) => parts.join(""));

const edits = fc.array(
  fc.record({ at: fc.nat(), deletes: fc.nat(2), adds: fc.array(text, { maxLength: 2 }) }),
  { maxLength: 3 },
);

function edit(output, changes, newline) {
  const lines = output.match(/[^\n]*\n|[^\n]+/g) ?? [];
  for (const { at, deletes, adds } of changes)
    lines.splice(at % (lines.length + 1), deletes, ...adds.map((line) => line + newline));
  return lines.join("");
}

/** Lines and conditions, each on a line of its own, in one of the two usual styles of trimming. */
function templates(line) {
  const { block } = fc.letrec((rule) => ({
    block: fc
      .array(fc.oneof({ maxDepth: 3 }, line, line, rule("branch")), { maxLength: 4 })
      .map((it) => it.flat()),
    branch: fc
      .tuple(fc.constantFrom("if $.on", "if $.off", "with $.name"), rule("block"), rule("block"))
      .map(([head, body, otherwise]) => [`<${head}>`, ...body, "<else>", ...otherwise, "<end>"]),
  }));
  return fc
    .tuple(
      block,
      fc.constantFrom("{{- $1 }}", "{{ $1 -}}", "  {{- $1 }}"),
      fc.constantFrom("\n", "\r\n"),
    )
    .map(([lines, style, newline]) => ({
      newline,
      template: ["first", ...lines, ""].join(newline).replace(/<(.*)>/g, style),
    }));
}

const literal = fc.constantFrom("one", "two {", "  three", "", "# chezmoi:template:");
const settings = { seed: Number(process.env.DOT_TEST_SEED ?? 1), numRuns: 500 * effort };
const count = (template, pattern) => template.match(pattern)?.length ?? 0;

test("any edit to literal lines is saved, and keeps every condition and directive", async () => {
  await fc.assert(
    fc.asyncProperty(templates(literal), edits, async ({ template, newline }, changes) => {
      const edited = edit(await render(template), changes, newline);
      const saved = await save(template, edited);
      expect(await render(saved)).toBe(edited);
      for (const kept of [/\{\{-? (?:if|with|else|end)\b/g, /chezmoi:template:/g])
        expect(count(saved, kept)).toBe(count(template, kept));
    }),
    settings,
  );
});

test("any other edit is saved exactly or refused, and never drops a value", async () => {
  const generated = fc.constantFrom(
    "k = {{ $.name }}",
    "{{- $.name -}}",
    "{{ range 2 }}r\n{{ end }}",
  );
  await fc.assert(
    fc.asyncProperty(
      templates(fc.oneof(literal, generated)),
      edits,
      async ({ template, newline }, changes) => {
        const edited = edit(await render(template), changes, newline);
        const saved = await save(template, edited).catch((error) => error);
        if (saved instanceof Error) return void expect(saved.code).toBe("generated-line");
        expect(await render(saved)).toBe(edited);
        expect(count(saved, /\$\.name/g)).toBe(count(template, /\$\.name/g));
      },
    ),
    settings,
  );
});
