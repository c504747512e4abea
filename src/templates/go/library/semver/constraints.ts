import { compareVersions, LABELS, parseVersion, type Version } from "./version.js";

// These are the rules of Masterminds/semver 3.4, which differ from npm's in many corners.

/** A version in a constraint. `open` names its first number that is left out or a wildcard. */
interface Bound extends Version {
  readonly open: "major" | "minor" | "patch" | undefined;
}

type Test = (version: Version, bound: Bound) => boolean;

const MAX_LENGTH = 1000;
const SPACE = String.raw`[\t\n\f\r ]`;
const NUMBER = String.raw`[\dxX*|]+`;
const BOUND = String.raw`v?${NUMBER}(?:\.${NUMBER}){0,2}(?:-${LABELS})?(?:\+${LABELS})?`;
const TERM = `(?:(!=|[<>]=?|=[<>]?|~>?|\\^)${SPACE}*)?(${BOUND})`;

const isAtLeast: Test = (version, bound) => compareVersions(version, bound) >= 0;

const isAtMost: Test = (version, bound) => {
  if (!bound.open) return compareVersions(version, bound) <= 0;
  if (version.major !== bound.major) return version.major < bound.major;
  return bound.open === "minor" || version.minor <= bound.minor;
};

const isAbove: Test = (version, bound) =>
  bound.open === "major" ? compareVersions(version, bound) > 0 : !isAtMost(version, bound);

const hasSameMinor: Test = (version, bound) =>
  version.major === bound.major && (bound.open === "minor" || version.minor === bound.minor);

const isNear: Test = (version, bound) => {
  const isZero = bound.major + bound.minor + bound.patch === 0n;
  const allowsAll = isZero && bound.open !== "minor" && bound.open !== "patch";
  return isAtLeast(version, bound) && (allowsAll || hasSameMinor(version, bound));
};

const isEqual: Test = (version, bound) =>
  bound.open ? isNear(version, bound) : compareVersions(version, bound) === 0;

const isOther: Test = (version, bound) => {
  if (bound.open === "minor") return version.major !== bound.major;
  if (bound.open !== "patch") return compareVersions(version, bound) !== 0;
  return !hasSameMinor(version, bound) || version.prerelease !== bound.prerelease;
};

const isCompatible: Test = (version, bound) => {
  if (!isAtLeast(version, bound)) return false;
  if (bound.major > 0n) return version.major === bound.major;
  const allowsPatches = bound.minor > 0n || bound.open === "minor" || bound.open === "patch";
  return hasSameMinor(version, bound) && (allowsPatches || version.patch === bound.patch);
};

const TESTS: Readonly<Record<string, Test>> = {
  "!=": isOther,
  ">": isAbove,
  "<": (version, bound) => !isAtLeast(version, bound),
  ">=": isAtLeast,
  "=>": isAtLeast,
  "<=": isAtMost,
  "=<": isAtMost,
  "~": isNear,
  "~>": isNear,
  "^": isCompatible,
};

export function satisfies(version: Version, constraint: string): boolean {
  if (constraint.length > MAX_LENGTH) throw new Error("the constraint is too long");
  const range = new RegExp(`${SPACE}*(${BOUND})${SPACE}+-${SPACE}+(${BOUND})${SPACE}*`, "g");
  const alternatives = constraint.replace(range, ">= $1, <= $2 ").split("||").map(parseTerms);
  return alternatives.some(
    (terms) =>
      (version.prerelease === "" || terms.some(({ bound }) => bound.prerelease !== "")) &&
      terms.every(({ test, bound }) => test(version, bound)),
  );
}

function parseTerms(text: string): { test: Test; bound: Bound }[] {
  const list = `^${SPACE}*${TERM}(?:(?:${SPACE}*,${SPACE}*|${SPACE}+)${TERM})*${SPACE}*$`;
  if (!new RegExp(list).test(text)) throw new Error("expected a constraint, such as >= 1.2");
  return [...text.matchAll(new RegExp(TERM, "g"))].map(([, operator = "", bound = ""]) => ({
    test: TESTS[operator] ?? isEqual,
    bound: parseBound(bound),
  }));
}

function parseBound(text: string): Bound {
  const [, core = "", prerelease = ""] = /^v?([^+-]*)([^+]*)/.exec(text) ?? [];
  const numbers = core.split(".");
  const names = ["major", "minor", "patch"] as const;
  const given = names.findIndex((_, index) => /^[xX*]$/.test(numbers[index] ?? "*"));
  const closed = given < 0 ? text : (numbers.slice(0, given).join(".") || "0") + prerelease;
  return { ...parseVersion(closed), open: names[given] };
}
