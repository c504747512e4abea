import { MAX_SEARCHED_SIZE } from "../model/limits.js";
import type { Path } from "../model/paths.js";
import { decodeText, isBinary } from "../text/encoding.js";
import { isSecretTarget, MASK, positionsOf, secretValuesFor } from "./known-values.js";
import { SECRET_RULES } from "./rules.js";
import { secretlintReports } from "./secretlint.js";

/** Where a secret seems to be. It never holds the value. */
export interface SecretFinding {
  readonly line: number;
  readonly rule: string;
  /** The variable whose value it is. */
  readonly variable?: string | undefined;
}

interface Span extends Omit<SecretFinding, "line"> {
  readonly start: number;
  readonly end: number;
}

/**
 * A quick test that every secret passes: it has a long word, a URL's login, or a name such as
 * `password`. V8 matches a class that is written out 16 times several times faster than one with
 * `{16}`.
 */
const SIGNS = [new RegExp(String.raw`[\w+/=.-]`.repeat(16)), /:\/\/\S*@|_auth|xox|xapp|Private/];

/** One test of a path is quicker than one for each rule, and few paths have a rule of their own. */
const PATH_WITH_RULES = new RegExp(
  SECRET_RULES.flatMap(({ path }) => path?.source ?? []).join("|"),
);
const GENERAL_RULES = SECRET_RULES.filter(({ path }) => !path);

/** Whether content is or holds a secret, as a version of the file at `path`. */
export function holdsSecret(path: Path, bytes: Buffer): boolean {
  if (bytes.length === 0) return false;
  if (isSecretTarget(path) || holdsSecretValue(bytes)) return true;
  const start = bytes.subarray(0, MAX_SEARCHED_SIZE);
  const { text } = decodeText(start);
  const isSuspect =
    secretValuesFor(path).size > 0 ||
    PATH_WITH_RULES.test(path) ||
    SIGNS.some((sign) => sign.test(text));
  if (!isSuspect) return false;
  return isBinary(start) ? ruleForBinary(path) !== undefined : spansIn(path, text).length > 0;
}

/** The quick part of `holdsSecret`, for when only the known values have changed. */
export function holdsSecretValue(bytes: Buffer): boolean {
  const spellings = [...secretValuesFor(undefined).keys()].flatMap((value) => [
    Buffer.from(value),
    Buffer.from(value, "utf16le"),
  ]);
  return spellings.some((spelling) => bytes.includes(spelling));
}

/** Known secret values, and what looks like a private key, a token or a password; at most one a line. */
export function findSecrets(path: Path, bytes: Buffer): SecretFinding[] {
  if (isBinary(bytes)) {
    const rule = ruleForBinary(path);
    if (rule) return [{ line: 1, rule }];
    return holdsSecretValue(bytes) ? [{ line: 1, rule: "a secret variable's value" }] : [];
  }
  const { text } = decodeText(bytes);
  const findings: SecretFinding[] = [];
  let line = 1;
  let counted = 0;
  for (const { start, rule, variable } of spansIn(path, text)) {
    line += text.slice(counted, start).split("\n").length - 1;
    counted = start;
    if (findings.at(-1)?.line !== line) findings.push({ line, rule, variable });
  }
  return findings;
}

/** The text with each secret hidden, and as many lines as before. */
export function maskSecrets(path: Path, text: string): string {
  let masked = "";
  let done = 0;
  for (const { start, end } of spansIn(path, text)) {
    if (end <= done) continue;
    masked += text.slice(done, Math.max(start, done));
    masked += text.slice(Math.max(start, done), end).replace(/[^\r\n]+/g, MASK);
    done = end;
  }
  return masked + text.slice(done);
}

/** The name of the rule by which a binary file at this path is a secret, whatever it holds. */
function ruleForBinary(path: Path): string | undefined {
  return SECRET_RULES.find((rule) => !rule.text && rule.path?.test(path))?.name;
}

function spansIn(path: Path, text: string): Span[] {
  const suspected = [...ownSpans(path, text), ...secretlintSpans(path, text)].filter(
    ({ start, end }) => !isStandIn(text.slice(start, end)),
  );
  return [...valueSpans(path, text), ...suspected].sort((a, b) => a.start - b.start);
}

function valueSpans(path: Path, text: string): Span[] {
  return [...secretValuesFor(path)].flatMap(([value, variable]) =>
    [...positionsOf(text, value)].map((start) => {
      return { start, end: start + value.length, rule: `the value of ${variable}`, variable };
    }),
  );
}

/** Whether a value is a placeholder for a secret. */
function isStandIn(value: string): boolean {
  return /^(?:your[\w-]*(?:key|token|secret|password|here)[\w-]*|x{3,}|\*{3,}|changeme|redacted)["']?$/i.test(
    value,
  );
}

/** A URL such as postgres://postgres:postgres@…, whose password hides nothing. */
function hasStockPassword(found: string): boolean {
  const [, user, password] = /^[\w+:]+\/\/([^:/@\s]+):([^/@\s]+)@[^@]*$/.exec(found) ?? [];
  return password !== undefined && (password === user || isStandIn(password));
}

function ownSpans(path: Path, text: string): Span[] {
  if (text === "") return [];
  const rules = PATH_WITH_RULES.test(path)
    ? SECRET_RULES.filter((rule) => rule.path?.test(path) ?? true)
    : GENERAL_RULES;
  // `search` is quicker than `matchAll`, which copies its pattern.
  const matching = rules.filter((rule) => !rule.text || text.search(rule.text) >= 0);
  return matching.flatMap((rule) => {
    const ranges = rule.text
      ? [...text.matchAll(rule.text)].map((match) => match.indices?.[1] ?? ([0, 0] as const))
      : [[0, text.length] as const];
    return ranges.map(([start, end]) => ({ start, end, rule: rule.name }));
  });
}

function secretlintSpans(path: Path, text: string): Span[] {
  return (
    secretlintReports(path, text)
      .filter(({ start, end }) => !hasStockPassword(text.slice(start, end)))
      // Some rules measure the value from the start of its name, so the rest of the line goes too.
      .map((report) => ({ ...report, end: endOfLine(text, report.end) }))
  );
}

function endOfLine(text: string, offset: number): number {
  const end = text.indexOf("\n", offset);
  return end < 0 ? text.length : end;
}
