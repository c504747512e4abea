import type { KeyPath } from "../keys/format.js";
import { idOf } from "../keys/key-paths.js";
import type { ManagedPart } from "./part.js";
import { changedPaths, keyName, uniquePaths } from "./settings.js";
import type { SettingsFormat } from "./settings-format.js";

/** `content` with the unmanaged rest that `other` has. It is `other` itself if the two differ in nothing else. */
export type WithRestOf = (content: Buffer, other: Buffer) => Buffer;

/** Manages every byte of a file, but for a rest that each side keeps as it has it. */
export function allButRest(withRestOf: WithRestOf): ManagedPart {
  const isSame = (a: Buffer, b: Buffer): boolean => withRestOf(a, b).equals(b);
  return {
    compare(target, wanted, base) {
      const agreed = base && withRestOf(base.bytes, wanted);
      const actual = withRestOf(target, wanted);
      const isUnedited = base && !actual.equals(wanted) && isSame(target, base.bytes);
      return isUnedited
        ? { actual: base.bytes, agreed: base.bytes, differing: [] }
        : { actual, agreed, differing: [] };
    },
    change: (target, _, after) => after && withRestOf(after, target),
    fits: (target, before) => before !== undefined && isSame(before, target),
  };
}

export const CREATE_ONLY: ManagedPart = {
  ...allButRest((_, other) => other),
  fits: (target, before, after) => after !== undefined || before?.equals(target) === true,
};

/** Manages every byte of a file but some keys. Removing the file leaves those keys. */
export function allButLocalKeys(format: SettingsFormat, local: readonly string[]): ManagedPart {
  const localIn = (...all: readonly Buffer[]): KeyPath[] => {
    const found = all.flatMap((bytes) => local.flatMap((typed) => format.read(bytes).named(typed)));
    return uniquePaths(found.map(({ path }) => path));
  };
  const without = (bytes: Buffer): Buffer => format.withoutNamed(bytes, local);
  const part = allButRest((content, other) =>
    without(content).equals(without(other))
      ? other
      : format.copy(content, other, localIn(content, other)),
  );
  return {
    fits: part.fits,
    compare(target, wanted, base) {
      const sides = part.compare(target, wanted, base && format.tryRead(base.bytes) && base);
      return {
        ...sides,
        differing: changedPaths(format.read(wanted), format.read(sides.actual)).map(keyName),
      };
    },
    change(target, before, after) {
      const kept = new Set(localIn(target).map(idOf));
      if (after || kept.size === 0) return part.change(target, before, after);
      return format.without(
        target,
        format.read(target).paths.filter((path) => !kept.has(idOf(path))),
      );
    },
  };
}
