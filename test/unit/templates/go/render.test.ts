import { describe, expect, test } from "vitest";
import { DotError } from "../../../../src/model/errors.js";
import { MASK, noteSecret } from "../../../../src/secrets/known-values.js";
import { goTemplates } from "../../../../src/templates/go/index.js";
import { goFunction, toGoMap } from "../../../../src/templates/go/values.js";

const data = toGoMap({ name: "ann", token: "hunter2", user: { ids: [7, 8] }, none: null });

const partials = new Map(
  Object.entries({
    greeting: "hello\n{{ .name }}",
    broken: "\n\n{{ nope }}",
  }).map(([name, text]) => [name, () => Buffer.from(text)]),
);

const include = goFunction(["string", "any"], (text, given, scope) =>
  scope.render("included", Buffer.from(text), given),
);

async function render(template, functions = {}, options = {}) {
  const given = {
    name: "t.tmpl",
    data,
    partials,
    functions: { include, ...functions },
    ...options,
  };
  return String(await goTemplates.render(Buffer.from(template), given));
}

const failure = (...args) => render(...args).catch((error) => error);

test.each([
  ["a \n{{- .name -}}\r\n b{{/* c */}}", "aannb"],
  ["{{ range $i, $id := .user.ids }}{{ if $i }},{{ end }}{{ $id }}{{ end }}", "7,8"],
  ["{{ with .none }}a{{ else with .user }}{{ . }}{{ end }}", "map[ids:[7 8]]"],
  ['{{ .none }} {{ index . "nope" }} {{ print .none }}', "<no value> <no value> <nil>"],
  ['{{ or .name .nope | printf "%-5s|%.0f" | len }}', "18"],
  ['{{ template "greeting" . }}', "hello\nann"],
  ["# chezmoi:template:left-delimiter=[[ line-ending=crlf\n{{\n[[ 1.0 }}", "{{\r\n1"],
  ['chezmoi:template:encoding=utf-8-bom\n{{ "\\xe2\\x82" }}', "\ufeff\ufffd"],
])("%j renders as %j", async (template, output) => {
  expect(await render(template)).toBe(output);
});

test("options set the delimiters and what a missing key gives, and directives override them", async () => {
  const options = { leftDelimiter: "<", rightDelimiter: ">", missingKey: "zero" };
  expect(await render("<.nope>", {}, options)).toBe("<no value>");
  expect(await render("chezmoi:template:left-delimiter=[\n<[1>", {}, options)).toBe("<1");
});

test("a partial with the template's own name replaces it", async () => {
  expect(await render("mine", {}, { sourceName: "greeting" })).toBe("hello\nann");
});

test("a given function wins over the library's and over Go's", async () => {
  const mine = goFunction([], () => "mine");
  expect(await render("{{ upper }} {{ and }}", { upper: mine, and: mine })).toBe("mine mine");
});

test.each([
  '{{ $_ := set .user "ids" 1 }}{{ .user.ids }}',
  '{{ $_ := set (index . "user") "ids" 1 }}{{ $.user.ids }}',
  '{{ range $k, $v := . }}{{ if eq $k "user" }}{{ $_ := set $v "ids" 1 }}{{ end }}{{ end }}{{ .user.ids }}',
  '{{ $user := .user }}{{ $_ := mergeOverwrite . (dict "user" (dict "ids" 1)) }}{{ $user.ids }}',
])("%s changes only its own copy of the data", async (template) => {
  expect(await render(template)).toBe("1");
  expect(data.get("user").get("ids")).toEqual([7n, 8n]);
});

describe("an error", () => {
  test.each([
    ["\n{{ if false }}\n{{ nope }}{{ end }}", 'line 3: unknown function "nope"'],
    ["chezmoi:template:\n\n{{ .nope }}\nchezmoi:template:", 'line 3: the map has no key "nope"'],
    ["\nchezmoi:template:missing-key=no", "line 2: the directive's missing-key is not valid"],
    ["\n{{ if 1 }}\n\n", "line 2: this if has no end"],
    ["{{ ..name }}", 'line 1: unexpected ".name"'],
    ["{{ 1i }}", "line 1: dot has no complex numbers"],
    ["{{ 1\n| upper }}", "line 2: argument 1 of upper must be a string, but is int"],
    ["{{ not }}", "line 1: not takes 1 argument, but got 0"],
    ["{{ eq .token 1 }}", "line 1: eq: cannot compare string with int"],
    ["{{ range .token }}{{ end }}", "line 1: range cannot go over a string"],
    ['{{ template "greeting" 1 }}', 'line 1: in greeting, line 2: int has no field "name"'],
    ['\n{{ template "broken" }}', 'line 2: in broken, line 3: unknown function "nope"'],
    ['\n{{ include "{{ .a }}" . }}', 'line 2: in included, line 1: the map has no key "a"'],
    ['{{ template "greeting" . }}\n{{ .a }}', 'line 2: the map has no key "a"'],
  ])("in %j names its place", async (template, message) => {
    expect(await failure(template)).toMatchObject({
      code: "template",
      message: `t.tmpl, ${message}`,
      hint: expect.stringMatching(/\w/),
    });
  });

  test("hides a secret, and what was computed from it", async () => {
    noteSecret("key", "correct-horse-battery");
    const { message } = await failure('{{ "correct-horse-battery" | b64enc | fail }}');
    expect(message).toBe(`t.tmpl, line 1: fail: ${MASK}`);
  });

  test("from a function passes through, if it has a code", async () => {
    const error = new DotError("untrusted", "no", "trust it");
    const stop = goFunction([], () => {
      throw error;
    });
    expect(await failure('{{ include "{{ stop }}" . }}', { stop })).toBe(error);
  });
});

describe("asynchronous work", () => {
  test("runs once for each key, and each attempt starts with fresh data", async () => {
    const started = [];
    const slow = goFunction(["int"], (n, scope) =>
      scope.awaited(`${n}`, async () => BigInt(started.push(n))),
    );
    const template =
      '{{ $_ := set . "name" (print .name "!") }}{{ range 300 }}{{ $_ := slow . }}{{ end }}{{ .name }}{{ slow 4 }}';
    expect(await render(template, { slow })).toBe("ann!5");
    expect(started).toHaveLength(300);
  });

  test("fails at the line that asked for it", async () => {
    const slow = goFunction([], (scope) =>
      scope.awaited("", () => Promise.reject(new Error("no"))),
    );
    expect((await failure("\n{{ slow }}", { slow })).message).toBe("t.tmpl, line 2: slow: no");
  });

  test("is awaited even if the function catches every error", async () => {
    const slow = goFunction([], (scope) => {
      try {
        return scope.awaited("", async () => "done");
      } catch {
        return "";
      }
    });
    expect(await render("{{ slow }}", { slow })).toBe("done");
  });

  test("with a key that is always new comes to an end", async () => {
    let key = 0;
    const slow = goFunction([], (scope) => scope.awaited(`${key++}`, async () => ""));
    expect((await failure("{{ slow }}", { slow })).message).toContain("waits for more than 1000");
  });
});

const DOUBLED = "{{ $l := list 1 }}{{ range 80 }}{{ $l = list $l $l }}{{ end }}";
const SHARED_MAPS = `{{ $top := dict }}{{ $m := $top }}{{ range 80 }}{{ $next := dict "${"k".repeat(99)}" 1 }}
  {{ $_ := set (set $m "a" $next) "b" $next }}{{ $m = $next }}{{ end }}`;
const CYCLE = '{{ $m := dict }}{{ $_ := set $m "m" $m }}';

test.each([
  ["a long loop", "{{ range 1000000000000 }}{{ end }}", "too many steps"],
  ["recursion", '{{ define "a" }}{{ template "a" }}{{ end }}{{ template "a" }}', "250 deep"],
  ["an include of itself", '{{ $t := "{{ include . . }}" }}{{ include $t $t }}', "250 deep"],
  [
    "recursion inside deep nesting",
    `{{ define "a" }}${"{{ if 1 }}".repeat(400)}{{ template "a" }}${"{{ end }}".repeat(401)}{{ template "a" }}`,
    "nested too deeply",
  ],
  ["parentheses", `{{ ${"(".repeat(20_000)} }}`, "nested more than 500"],
  ["conditions", "{{ if 1 }}".repeat(20_000), "nested more than 500"],
  [
    "doubling a string",
    '{{ $s := "a" }}{{ range 80 }}{{ $s = print $s $s }}{{ end }}',
    "too large",
  ],
  [
    "doubling raw bytes",
    '{{ $s := "\\xff" }}{{ range 80 }}{{ $s = print $s $s }}{{ end }}',
    "too large",
  ],
  [
    "doubling a list",
    "{{ $l := list 1 }}{{ range 80 }}{{ $l = concat $l $l }}{{ end }}",
    "too large",
  ],
  ["doubling by reference", `${DOUBLED}{{ toJson $l }}`, "too large"],
  ["printing shared maps", `${SHARED_MAPS}{{ $top }}`, "too large"],
  ["pruning shared maps", `${SHARED_MAPS}{{ pruneEmptyDicts $top }}`, "too large"],
  ["printing a cycle", `${CYCLE}{{ $m }}`, "contains itself"],
  ["encoding a cycle", `${CYCLE}{{ toJson $m }}`, "contains itself"],
  ["wide fields", '{{ printf "%9999999d" (until 1000) }}', "too large"],
  ["long output", '{{ $s := repeat 1000000 "a" }}{{ range 1000 }}{{ $s }}{{ end }}', "too large"],
  ["a long list", "{{ until 1000000000 }}", "too large"],
])("%s reaches a limit", async (_, template, message) => {
  expect(await failure(template)).toMatchObject({
    code: "template",
    message: expect.stringContaining(message),
  });
});

test("a list of thousands of items can be built one item at a time", async () => {
  const template = "{{ $l := list }}{{ range 3000 }}{{ $l = append $l . }}{{ end }}{{ len $l }}";
  expect(await render(template)).toBe("3000");
});
