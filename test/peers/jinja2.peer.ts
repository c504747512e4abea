import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { resolve } from "node:path";
import { expect, test } from "vitest";
import { toPath } from "../../src/system/home.js";
import { renderString } from "../../src/templates/jinja/render.js";
import { Float } from "../../src/templates/options.js";

const fixtures = resolve("test/fixtures/jinja");

const variables = {
  os: "linux",
  n: null,
  count: 3,
  size: new Float(11),
  ratio: 0.75,
  debug: "mine",
  env: { HOME: "/home/ann" },
  names: ["cy", "ann", "Bob"],
  mixed: [new Float(1), 0, true, null, "x"],
  colors: { red: "#f00", blue: "#00f", green: "#0f0" },
  ports: new Map([
    [443, "https"],
    [80, "http"],
  ]),
  people: [
    { name: "cy", age: 40, team: "b", tags: [], admin: true },
    { name: "ann", age: 30, team: "a", tags: ["x"] },
    { name: "Bob", age: 35, team: "b", tags: ["y", "z"] },
  ],
};

function rows(file) {
  return readFileSync(`${fixtures}/${file}`, "utf8")
    .split("\n")
    .filter((line) => line !== "" && !line.startsWith("#"))
    .map((line) => ({ refused: line.startsWith("!"), code: line.replace(/^!/, "") }));
}

const cases = [
  ...rows("expressions.txt").map((row) => ({
    ...row,
    template: `{{@@ ${row.code} @@}}`,
    trim: false,
  })),
  ...rows("templates.txt").flatMap((row) => {
    const template = row.code
      .replace(/\{[{%#]/g, "$&@@")
      .replace(/[}%#]\}/g, "@@$&")
      .replaceAll("⏎", "\n");
    return [false, true].map((trim) => ({ ...row, template, trim }));
  }),
];

const answers = JSON.parse(
  execFileSync("/usr/bin/python3", [`${fixtures}/render.py`], {
    input: JSON.stringify(cases),
    encoding: "utf8",
  }),
);

test.each(cases.map((each, index) => [each.code, each, answers[index]]))(
  "%s",
  (_, { template, trim, refused }, answer) => {
    const includes = toPath(`${fixtures}/includes`);
    const options = {
      repo: includes,
      searchPath: [includes],
      variables,
      trimBlocks: trim,
      lstripBlocks: trim,
    };
    const render = () => renderString(template, options);

    if (refused) expect(answer).not.toBeNull();
    if (refused || answer === null)
      expect(render).toThrow(expect.objectContaining({ code: "template" }));
    else expect(render()).toBe(answer);
  },
);
