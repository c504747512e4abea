import { compareStrings } from "../../strings.js";

export interface Version {
  readonly major: bigint;
  readonly minor: bigint;
  readonly patch: bigint;
  readonly prerelease: string;
  readonly metadata: string;
}

/** Names with dots between them, as a prerelease and metadata have. */
export const LABELS = String.raw`[\dA-Za-z-]+(?:\.[\dA-Za-z-]+)*`;

const VERSION = new RegExp(
  String.raw`^v?(\d+)(?:\.(\d+))?(?:\.(\d+))?(?:-(${LABELS}))?(?:\+(${LABELS}))?$`,
);

export function parseVersion(text: string): Version {
  const [whole, major = "", minor = "0", patch = "0", prerelease = "", metadata = ""] =
    VERSION.exec(text) ?? [];
  const hasLeadingZero = /(?:^|\.)0\d+(?:\.|$)/.test(prerelease);
  if (!whole || hasLeadingZero || ![major, minor, patch].every(isNumber)) {
    throw new Error("expected a semantic version, such as 1.2.3");
  }
  return { major: BigInt(major), minor: BigInt(minor), patch: BigInt(patch), prerelease, metadata };
}

export function formatVersion({ major, minor, patch, prerelease, metadata }: Version): string {
  return `${major}.${minor}.${patch}${prerelease && `-${prerelease}`}${metadata && `+${metadata}`}`;
}

/** Gives -1, 0 or 1. */
export function compareVersions(a: Version, b: Version): number {
  const difference = a.major - b.major || a.minor - b.minor || a.patch - b.patch;
  if (difference !== 0n || a.prerelease === b.prerelease) return Math.sign(Number(difference));
  if (a.prerelease === "" || b.prerelease === "") return a.prerelease === "" ? 1 : -1;
  const [left, right] = [a.prerelease.split("."), b.prerelease.split(".")];
  const at = left.findIndex((label, index) => label !== right[index]);
  const [x, y] = [left[at], right[at]];
  if (x === undefined || y === undefined) return x === undefined ? -1 : 1;
  if (isNumber(x) !== isNumber(y)) return isNumber(x) ? -1 : 1;
  return isNumber(x) ? Math.sign(Number(BigInt(x) - BigInt(y))) : compareStrings(x, y);
}

function isNumber(text: string): boolean {
  return /^\d+$/.test(text) && BigInt(text) < 2n ** 64n;
}
