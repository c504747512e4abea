import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { DOCUMENTS, WITH_ONE_SETTING } from "./documents.js";
import { FORMATS, pathsOf, valuesOf } from "./formats.js";

const check = (...parts) => fc.assert(fc.property(...parts), { seed: 1, numRuns: 60 });

describe.each(Object.keys(FORMATS))("%s", (name) => {
  const [format, documents, withOne] = [FORMATS[name], DOCUMENTS[name], WITH_ONE_SETTING[name]];
  const hasSections = name === "ini" || name === "gitconfig";
  const withSetting = fc
    .tuple(documents, fc.nat())
    .map(([text, index]) => ({ text, settings: format.read(text), index }))
    .filter(({ settings }) => settings.length > 0)
    .map(({ text, settings, index }) => ({ text, ...settings[index % settings.length] }));

  test("setting a key changes only that key", () => {
    check(withSetting, ({ text, path }) => {
      const changed = format.copy(text, withOne(path), [path]);
      expect(valuesOf(format, changed)).toEqual({
        ...valuesOf(format, text),
        ...valuesOf(format, withOne(path)),
      });
    });
  });

  test("setting it back restores the bytes", () => {
    check(withSetting, ({ text, path, value, written }) => {
      const changed = format.copy(text, withOne(path), [path]);
      const restored = format.copy(changed, text, [path]);
      // A setting that is spread over several places, or that has a header, loses its place.
      const isSpread = hasSections && value.startsWith("[");
      const hasHeader = name === "toml" && (written === "{}" || written.startsWith("[["));
      if (isSpread || hasHeader) expect(valuesOf(format, restored)).toEqual(valuesOf(format, text));
      else expect(restored).toBe(text);
    });
  });

  test("adding a key and removing it restores the bytes", () => {
    check(documents, fc.nat(), fc.boolean(), (text, index, hasNewParent) => {
      const parents = format
        .read(text)
        .map(({ path, value }) => (value === "{}" ? path : path.slice(0, -1)));
      const parent = [hasSections ? ["b"] : [], ...parents][index % (parents.length + 1)];
      const path = hasNewParent ? [...parent.slice(0, 1), "newer", "new"] : [...parent, "new"];
      const added = format.copy(text, withOne(path), [path]);
      expect(valuesOf(format, added)).toMatchObject(valuesOf(format, withOne(path)));
      const restored = format.copy(added, text, [path]);
      expect(restored).toBe(text);
    });
  });

  test("copying all keys gives the same settings", () => {
    check(fc.oneof(fc.constant(""), documents), documents, (target, from) => {
      const copied = format.copy(target, from, pathsOf(format, target, from));
      expect(valuesOf(format, copied)).toEqual(valuesOf(format, from));
      expect(format.copy(copied, from, pathsOf(format, from))).toBe(copied);
    });
  });

  test("copying any of the keys is never refused", () => {
    check(documents, documents, fc.nat(), (target, from, bits) => {
      const paths = pathsOf(format, target, from).filter((_, at) => (bits >> (at % 31)) & 1);
      format.copy(target, from, paths);
    });
  });
});
