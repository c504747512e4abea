import { describe, expect, test } from "vitest";
import { goTemplates } from "../../../../src/templates/go/index.js";
import { suits, translate } from "../../../../src/templates/go/library/regex/native.js";
import { CASES, FAILS } from "../../../support/function-cases.js";

async function render(action) {
  const options = { name: "case", data: new Map([["secret", "hunter2"]]) };
  return (await goTemplates.render(Buffer.from(`{{ ${action} }}`), options)).toString();
}

describe.each(Object.entries(CASES))("%s", (_, cases) => {
  test.each(cases)("%s", async (action, expected) => {
    if (expected === FAILS)
      await expect(render(action)).rejects.toMatchObject({ code: "template" });
    else expect(await render(action)).toBe(expected);
  });
});

test("keys and values come in the order of the keys", async () => {
  expect(await render('$d := dict "b" 1 "a" 2 "B" 3 }}{{ keys $d }} {{ values $d')).toBe(
    "[B a b] [3 2 1]",
  );
});

test("ago gives the time since a moment", async () => {
  expect(await render('now | dateModify "-90m" | ago')).toMatch(/^1h3\dm\d+s$/);
});

test.each([
  "kindOf 1",
  'kindIs "int64" 1',
  'typeOf (list "a")',
  "duration 5",
  "int 1e30",
  'deepCopy (semver "1")',
  'dateInZone "MST" 0 "Asia/Colombo"',
  'regexMatch "(?P<n>a)|(?P<n>b)" "a"',
  'b64dec "a"',
  'dateInZone "MST" 0 "Asia/Shanghai"',
  'dateInZone "15" 0 "europe/paris"',
])("%s is an error rather than a guess", async (action) => {
  await expect(render(action)).rejects.toThrow("dot does not support");
});

test.each([
  'repeat 9999999999 "a"',
  "until 9999999999",
  "seq 9999999999",
  'indent 100000 (repeat 100000 "\\n")',
  'replace "" (repeat 100000 "a") (repeat 100000 "a")',
  'join (repeat 100000 "a") (until 100000)',
  'comment (repeat 100000 "a") (repeat 100000 "\\n")',
  'regexReplaceAll "a" (repeat 100000 "a") (repeat 100000 "b")',
])("%s is too large", async (action) => {
  await expect(render(action)).rejects.toThrow("too large");
});

test.each([
  "deepCopy $a",
  "deepEqual $a $b",
  "merge $a $b",
  "pruneEmptyDicts $a",
  "quote $a",
  "uniq (list $a $b)",
  "toJson $a",
])("%s is an error for dicts that contain themselves", async (action) => {
  const cycles =
    '$a := dict }}{{ $b := dict }}{{ $_ := set $a "x" $a }}{{ $_ := set $b "x" $b }}{{';
  await expect(render(`${cycles} $_ := ${action}`)).rejects.toThrow("contains itself");
});

test.each([
  "first .secret",
  "b64dec .secret",
  "hexDecode .secret",
  "semver .secret",
  'semverCompare .secret "1"',
  'regexFind (print .secret "(") ""',
  'urlParse (print .secret "%")',
  'mustToDate "2006" .secret',
  'dateInZone "2006" 0 .secret',
  'setValueAtPath (print .secret ".") 1 dict',
])("the error of %s does not show the value", async (action) => {
  const error = await render(action).catch((error) => error);
  expect(error.code).toBe("template");
  expect(`${error.message} ${error.hint}`).not.toContain("hunter2");
});

test.each([
  [String.raw`^v?(\d+)\.(\d+)(-rc)?`, "v1.22.3", true],
  ["(?i)microsoft|wsl", "5.15.0-microsoft-standard", true],
  ["(?m)^#.*$", "# é\n".repeat(100), true],
  ["(?i)k", "\u212a", false],
  [".", "😀", false],
  ["(a+)+", "a", false],
  ["(a*)?", "a", false],
  ["[[:alpha:]]", "a", false],
  ["a*a*a*b", "a".repeat(1000), false],
])("whether %s runs without loading RE2", (pattern, text, expected) => {
  const native = translate(pattern);
  expect(native !== undefined && suits(native, text)).toBe(expected);
});
