import { readFileSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { variadic } from "../../../src/templates/go/values.js";
import { effort } from "../../support/effort.js";
import { compareWithChezmoi } from "./oracle.js";
import { jumbledTemplate, printfTemplate, wholeTemplate } from "./random-templates.js";

const data = {
  name: "ann",
  count: 3,
  ratio: 0.75,
  none: null,
  é_1: true,
  names: ["cy", "ann", "Bob"],
  mixed: [1.5, "x", null, true, ["y"]],
  user: { home: "/home/ann", ids: [7, 8], Shell: "zsh" },
  nothing: [],
  blank: {},
};

const partials = {
  greeting: "hello {{ .name }}\n",
  "dir/outer": '({{ template "greeting" . }})',
  blank: " \n",
  named: '{{ define "named" }}by define{{ end }}\n',
  defines: '{{ define "inner" }}theirs{{ end }}{{ template "inner" }}',
  directed: "chezmoi:template:left-delimiter=[ right-delimiter=] line-ending=crlf\n[ .name ]\n",
  lenient: "chezmoi:template:missing-key=zero\n{{ .nope }}",
  changes: '{{ $_ := set .user "home" "changed" }}',
};

const functions = {
  includeTemplate: variadic(["string"], "any", (name, [given], scope) =>
    scope.render(name, Buffer.from(partials[name]), given),
  ),
};

const compare = (templates) => compareWithChezmoi(templates, { data, partials, functions });

const rows = readFileSync("test/fixtures/go-templates/language.txt", "utf8")
  .split("\n")
  .filter((line) => line !== "" && !line.startsWith("#"))
  .map((line) => line.replaceAll("⏎", "\n").replaceAll("␍", "\r"));

test("the language gives chezmoi's bytes", async () => {
  const templates = [
    ...rows.filter((row) => !row.startsWith("!")),
    Buffer.from('caf\xe9\0{{ "\xe9" }}{{ `\xe9` }}{{/* \xe9 */}}', "latin1"),
    "\ufeff{{ 1 }}",
    "",
  ];
  expect(await compare(templates)).toEqual({ differences: [], rendered: templates.length });
});

test("what chezmoi refuses is refused", async () => {
  const templates = rows.filter((row) => row.startsWith("!")).map((row) => row.slice(1));
  expect(await compare(templates)).toEqual({ differences: [], rendered: 0 });
});

const seed = Number(process.env.DOT_TEST_SEED ?? 1);

test.each([
  ["printf calls", printfTemplate, 0.9],
  ["templates", wholeTemplate, 0.4],
  ["jumbles of words", jumbledTemplate, 0.05],
])("random %s give chezmoi's bytes, or fail in both", async (_, arbitrary, share) => {
  const templates = fc.sample(arbitrary, { seed, numRuns: 800 * effort });
  const { differences, rendered } = await compare(templates);
  expect(differences).toEqual([]);
  expect(rendered).toBeGreaterThan(templates.length * share);
});
