import { expect, test } from "vitest";
import { FORMAT_FUNCTIONS } from "../../../src/templates/go/formats/index.js";
import { LIBRARY } from "../../../src/templates/go/library/index.js";
import { CASES, FAILS } from "../../support/function-cases.js";
import { Random } from "../../support/random.js";
import { randomCall, randomMethodCall } from "./function-samples.js";
import { compareWithChezmoi, renderWithChezmoi } from "./oracle.js";

const SEED = process.env.DOT_TEST_SEED ?? "functions";
const COUNT = Number(process.env.DOT_TEST_COUNT ?? 10);

/** The results of these depend on the clock, or on the order that Go happens to give a map. */
const UNSTABLE = new Set(["now", "ago", "keys", "values"]);
const NAMES = Object.keys(LIBRARY).filter(
  (name) => !(name in FORMAT_FUNCTIONS || UNSTABLE.has(name)),
);

/** Prints a value in two ways, which together tell 1 from "1" and an empty list from nil. */
const shown = (call) => `{{ $v := ${call} }}{{ $v }} {{ toJson $v }}`;

async function expectAgreement(calls) {
  const { differences, rendered } = await compareWithChezmoi(calls.map(shown));
  const refused = differences.filter(({ dot }) => dot.includes("dot does not support"));
  expect(differences.filter((difference) => !refused.includes(difference))).toEqual([]);
  expect(rendered).toBeGreaterThan(calls.length * 0.6);
  expect(refused.length).toBeLessThan(calls.length * 0.02);
}

test("chezmoi prints what the table of cases says", () => {
  const cases = Object.values(CASES).flat();
  const results = renderWithChezmoi(cases.map(([action]) => `{{ ${action} }}`));
  expect(cases.map(([action], index) => [action, results[index]?.toString() ?? FAILS])).toEqual(
    cases,
  );
});

test("random calls of every function agree with chezmoi", async () => {
  const calls = NAMES.flatMap((name) => {
    const random = new Random(`${SEED} ${name}`);
    // The functions that read a language of their own have the most ways to go wrong.
    const count = /^(?:regex|semverCompare|toDate|url)/.test(name) ? COUNT * 5 : COUNT;
    return Array.from({ length: count }, () => randomCall(name, random));
  });
  await expectAgreement([...new Set(calls)]);
});

test("random calls of the methods of times and versions agree with chezmoi", async () => {
  const random = new Random(`${SEED} methods`);
  await expectAgreement(Array.from({ length: COUNT * 20 }, () => randomMethodCall(random)));
});
