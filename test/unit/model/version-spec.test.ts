import fc from "fast-check";
import { expect, test } from "vitest";
import { DotError } from "../../../src/model/errors.js";
import { parseVersionSpec } from "../../../src/model/version-spec.js";

const NOW = Date.UTC(2031, 3, 5, 12);
const dates = fc.date({ min: new Date(0), max: new Date("2999-01-01"), noInvalidDate: true });

test.each([
  ["2", { type: "version", number: 2 }],
  ["3d", { type: "time", at: Date.UTC(2031, 3, 2, 12) }],
  ["2 hours ago", { type: "time", at: Date.UTC(2031, 3, 5, 10) }],
  ["2031-04-01 17:30+02:00", { type: "time", at: Date.UTC(2031, 3, 1, 15, 30, 59, 999) }],
  ["1234567", { type: "revision", name: "1234567" }],
  ["123456d", { type: "revision", name: "123456d" }],
  ["HEAD~2", { type: "revision", name: "HEAD~2" }],
])("%s", (written, moment) => {
  expect(parseVersionSpec(written, NOW)).toEqual(moment);
});

test("a time from --json is read back exactly", () => {
  fc.assert(
    fc.property(dates, (date) => {
      expect(parseVersionSpec(date.toISOString(), NOW)).toEqual({
        type: "time",
        at: date.getTime(),
      });
    }),
  );
});

test("a day means its end, in the local zone", () => {
  fc.assert(
    fc.property(dates, (date) => {
      const parts = [date.getFullYear(), date.getMonth() + 1, date.getDate()];
      const { at } = parseVersionSpec(
        parts.map((part) => String(part).padStart(2, "0")).join("-"),
        NOW,
      );
      expect(at).toBe(date.setHours(23, 59, 59, 999));
    }),
  );
});

test("anything typed gives a moment or a usage error", () => {
  const nearDates = fc.stringMatching(/^\d{4}-\d\d?-\d\d?([ T]\d\d:\d\d)?$/);
  fc.assert(
    fc.property(fc.oneof(fc.string(), nearDates), (written) => {
      let moment = {};
      try {
        moment = parseVersionSpec(written, NOW);
      } catch (error) {
        expect(error).toBeInstanceOf(DotError);
      }
      expect(moment.at).not.toBeNaN();
    }),
  );
});
