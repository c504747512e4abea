import {
  type GoFunction,
  type GoFunctions,
  type GoStruct,
  type GoValue,
  goFunction,
  isStruct,
} from "../../values.js";
import { satisfies } from "./constraints.js";
import { compareVersions, formatVersion, parseVersion, type Version } from "./version.js";

const POINTER = "*semver.Version";

export const SEMVER_FUNCTIONS: GoFunctions = {
  semver: goFunction(["string"], (text) => versionStruct(text, POINTER)),
  semverCompare: goFunction(["string", "string"], (constraint, text) =>
    satisfies(parseVersion(text), constraint),
  ),
};

function versionStruct(original: string, type: string): GoStruct {
  const version = parseVersion(original);
  const text = formatVersion(version);
  const { major, minor, patch, prerelease, metadata } = version;
  const getter = (value: GoValue): GoFunction => goFunction([], () => value);
  const changed = (changes: Partial<Version>): GoStruct =>
    versionStruct(
      (original.startsWith("v") ? "v" : "") + formatVersion({ ...version, ...changes }),
      "semver.Version",
    );
  const raised = (changes: Partial<Version>): GoFunction =>
    goFunction([], () => changed({ prerelease: "", metadata: "", ...changes }));
  const comparing = (answer: (order: number) => GoValue): GoFunction =>
    goFunction(["any"], (other) => answer(compareVersions(version, versionOf(other))));
  const methods = {
    String: getter(text),
    Major: getter(major),
    Minor: getter(minor),
    Patch: getter(patch),
    Prerelease: getter(prerelease),
    Metadata: getter(metadata),
    IncMajor: raised({ major: major + 1n, minor: 0n, patch: 0n }),
    IncMinor: raised({ minor: minor + 1n, patch: 0n }),
    IncPatch: raised({ patch: prerelease === "" ? patch + 1n : patch }),
    SetPrerelease: goFunction(["string"], (prerelease) => changed({ prerelease })),
    SetMetadata: goFunction(["string"], (metadata) => changed({ metadata })),
  };
  const pointerMethods = {
    Original: getter(original),
    Compare: comparing(BigInt),
    Equal: comparing((order) => order === 0),
    LessThan: comparing((order) => order < 0),
    LessThanEqual: comparing((order) => order <= 0),
    GreaterThan: comparing((order) => order > 0),
    GreaterThanEqual: comparing((order) => order >= 0),
  };
  return {
    type,
    fields: new Map([["original", original]]),
    methods: type === POINTER ? { ...methods, ...pointerMethods } : methods,
    text,
    encoded: text,
  };
}

function versionOf(value: GoValue): Version {
  if (isStruct(value) && value.type === POINTER) return parseVersion(value.text ?? "");
  throw new Error("expected a version from the function semver");
}
