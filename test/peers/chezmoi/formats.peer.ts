import { spawnSync } from "node:child_process";
import { describe, expect, test } from "vitest";
import { parseData } from "../../../src/templates/go/formats/parse.js";
import { sprint } from "../../../src/templates/go/print.js";
import { compareStrings, fromBytes, toBytes } from "../../../src/templates/go/strings.js";
import { callFormat } from "../../support/format-functions.js";
import { machine } from "../../support/machine.js";
import { Random } from "../../support/random.js";
import {
  randomMap,
  randomText,
  randomValue,
  typedIni,
  typedJson,
  typedToml,
  typedYaml,
  writtenYaml,
} from "./format-samples.js";

const SEED = process.env.DOT_TEST_SEED ?? "formats";
const COUNT = Number(process.env.DOT_TEST_COUNT ?? 100);
const FAILED = Symbol("failed");

/** Prints a value with the type of each part. `typed` does the same here. */
const TYPED = `{{ define "typed" }}
{{- if kindIs "map" . }}{ {{- range $k, $v := . }}({{ $k }}):{{ template "typed" $v }},{{ end -}} }
{{- else if kindIs "slice" . }}[{{ range . }}{{ template "typed" . }},{{ end }}]
{{- else if kindIs "invalid" . }}nil
{{- else }}{{ kindOf . | trimPrefix "u" | trimSuffix "64" }}({{ . }}){{ end }}
{{- end }}`;

const KINDS = {
  bigint: "int",
  number: "float",
  string: "string",
  boolean: "bool",
  object: "struct",
};

function typed(value) {
  if (value === null) return "nil";
  if (Array.isArray(value)) return `[${value.map((it) => `${typed(it)},`).join("")}]`;
  if (!(value instanceof Map)) return `${KINDS[typeof value]}(${sprint(value)})`;
  const keys = [...value.keys()].sort(compareStrings);
  return `{${keys.map((key) => `(${key}):${typed(value.get(key))},`).join("")}}`;
}

/** The expression that gives a value in a template. */
function expression(value) {
  if (typeof value === "string") return `(hexDecode "${toBytes(value).toString("hex")}")`;
  if (typeof value === "number") return `(float64 "${sprint(value)}")`;
  if (Array.isArray(value)) return `(list ${value.map(expression).join(" ")})`;
  if (value instanceof Map) return `(dict ${[...value].flat().map(expression).join(" ")})`;
  return value === null ? "(first (list))" : String(value);
}

/** One run of chezmoi renders all templates, and writes no file for one that fails. */
async function renderAll(templates) {
  const host = await machine();
  const [source, target] = [host.folder("source"), host.folder("target").fill({})];
  source.fill(Object.fromEntries(templates.map((text, index) => [`empty_${index}.tmpl`, text])));
  const flags = ["--keep-going", "--source", source.root, "--destination", target.root];
  const { error } = spawnSync("chezmoi", ["apply", ...flags], { env: host.env, stdio: "ignore" });
  if (error) throw error;
  return templates.map((_, index) =>
    target.exists(`${index}`) ? fromBytes(target.bytes(`${index}`)) : FAILED,
  );
}

function samples(name, make) {
  const random = new Random(`${SEED} ${name}`);
  return Array.from({ length: COUNT }, () => make(random));
}

describe("writers", () => {
  const flatMap = (random) =>
    new Map([
      ["a", randomText(random)],
      [
        "b",
        new Map([
          ["c", randomValue(random, 0)],
          ["d", new Map()],
        ]),
      ],
    ]);

  test.each([
    ["toJson", randomValue],
    ["toJson", randomValue, "\t"],
    ["toRawJson", randomValue],
    ["toPrettyJson", randomValue],
    ["mustToJson", randomValue],
    ["mustToRawJson", randomValue],
    ["mustToPrettyJson", randomValue],
    ["toYaml", randomMap],
    ["toYaml", randomValue, "    "],
    ["toYaml", randomValue, "\t"],
    ["toToml", randomMap],
    ["toToml", randomValue, "\t"],
    ["toIni", flatMap],
  ])(
    "%s gives chezmoi's bytes, or fails as it does (%#)",
    async (name, make, formatIndent = undefined) => {
      const values = samples(name + formatIndent, make);
      const directive = formatIndent
        ? `chezmoi:template:format-indent=${JSON.stringify(formatIndent)}\n`
        : "";
      const wanted = await renderAll(
        values.map((it) => `${directive}{{ ${name} ${expression(it)} }}`),
      );
      expect(wanted.filter((it) => it !== FAILED).length).toBeGreaterThan(COUNT / 2);
      for (const [index, value] of values.entries()) {
        const got = await callFormat(name, [value], { formatIndent }).catch(() => FAILED);
        expect.soft(got, typed(value)).toBe(wanted[index]);
      }
    },
  );
});

describe("readers", () => {
  // The last column is the share of texts that only one of the two may refuse.
  test.each([
    ["fromJson", typedJson, 0],
    ["fromJsonc", typedJson, 0],
    ["mustFromJson", typedJson, 0],
    ["fromIni", typedIni, 0],
    ["fromToml", typedToml, 0.03],
    ["fromYaml", writtenYaml, 0.15],
    ["fromYaml", typedYaml, 0.15],
  ])("%s gives chezmoi's values, or an error (%#)", async (name, make, share) => {
    const texts = samples(name, make);
    const wanted = await renderAll(
      texts.map((it) => `${TYPED}{{ template "typed" ${name} ${expression(it)} }}`),
    );
    expect(wanted.filter((it) => it !== FAILED).length).toBeGreaterThan(COUNT / 2);
    const refused = [];
    for (const [index, text] of texts.entries()) {
      const got = await callFormat(name, [text]).then(typed, () => FAILED);
      if ((got === FAILED) !== (wanted[index] === FAILED)) refused.push(text);
      else expect.soft(got, JSON.stringify(text)).toBe(wanted[index]);
    }
    expect(refused.slice(Math.floor(COUNT * share))).toEqual([]);
  });
});

test("each writer gives chezmoi's bytes for the times of TOML", async () => {
  const text = `a = [2024-01-02, 03:04:05.250, 03:04, 2024-01-02 03:04:05]
    b = [2024-01-02T03:04:05.123456789Z, 2024-01-02t03:04:05-07:30, 2024-01-02T03:04+00:00]`;
  const names = ["toJson", "toToml", "toYaml"];
  const data = await callFormat("fromToml", [text]);
  expect(await Promise.all(names.map((name) => callFormat(name, [data])))).toEqual(
    await renderAll(names.map((name) => `{{ fromToml ${expression(text)} | ${name} }}`)),
  );
});

test.each([
  ["json", '{"a": 1, "b": 1.0, "c": 9223372036854775808, "a": 2}'],
  ["json", ""],
  ["json", "null"],
  ["json", "[]"],
  ["json", "\ufeff{}"],
  ["jsonc", '// note\r\n{"a": [1,],}'],
  ["toml", "\ufeffa = 0o644\r\nb = 2024-01-02\r\n"],
  ["toml", ""],
  ["yaml", "# nothing\n"],
  ["yaml", "\ufeffa: 1\r\n"],
  ["yaml", "- a\n"],
  ["yaml", "0x10: a\n1.50: b\ntrue: c\n"],
  ["yaml", "~: a\n"],
  ["yaml", "a: 0\nm: &m {a: 1, b: 1}\n<<: [*m, {d: 2}]\nb: 3\nc: *m\n"],
  ["yaml", "a: 1\na: 2\n"],
])("a data file in %s gives chezmoi's data: %j", async (format, text) => {
  const host = await machine({ [`source/.chezmoidata.${format}`]: text });
  const template = `${TYPED}{{ template "typed" omit . "chezmoi" }}`;
  const args = ["--source", host.path("source"), "execute-template", template];
  const { status, stdout } = spawnSync("chezmoi", args, { env: host.env, encoding: "utf8" });
  const got = await parseData(format, text, "data").then(typed, () => FAILED);
  expect(got).toBe(status === 0 ? stdout : FAILED);
});
