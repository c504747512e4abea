import { expect, test } from "vitest";
import { parseCutoff, parseVersionSpec } from "../../../src/model/version-spec.js";
import { machine } from "../../support/machine.js";

// A Wednesday, in the local zone.
const NOW = new Date(2031, 11, 24, 12).getTime();
const [MINUTE, DAY] = [60_000, 86_400_000];
const local = (text) => Date.parse(text);

test.each([
  ["2031-12-01T23:59:59.999", ["2031/12/01", "2031-12-1", "2031.12.01", "20311201", "1.12.2031"]],
  ["2031-12-01T23:59:59.999", ["1 Dec", "Dec 1", "December 1st, 2031", "1-Dec-2031", "1st of dec"]],
  ["2031-12-01T23:59:59.999", ["\u200e2031\u201112\u201101\u00a0", "Mon, 1 Dec 2031"]],
  ["2031-12-13T23:59:59.999", ["13/12/2031", "12/13/2031"]],
  ["2030-12-30T23:59:59.999", ["30 Dec"]],
  ["2028-02-29T23:59:59.999", ["29 feb"]],
  ["2031-11-30T23:59:59.999", ["2031-11", "Nov 2031", "november"]],
  ["2031-12-24T23:59:59.999", ["today", "Wednesday"]],
  ["2031-12-17T23:59:59.999", ["last wed"]],
  ["2031-12-01T09:00:59.999", ["2031-12-01 9:00", "1 Dec 9am", "Dec 1, 2031 at 9:00\u202fAM"]],
  ["2031-12-23T17:30:59.999", ["17:30", "5:30pm", "yesterday 17:30", "tuesday 17:30"]],
  ["2031-12-24T00:00:59.999", ["12am", "midnight"]],
  ["2031-12-01T08:00:05.999Z", ["2031-12-01 09:00:05 +0100", "Mon Dec 1 09:00:05 2031 +0100"]],
  ["2031-12-01T08:00:05.999Z", ["Mon Dec  1 08:00:05 UTC 2031", "Mon, 01 Dec 2031 08:00:05 GMT"]],
  ["2031-12-01T08:00:05.123Z", ["2031-12-01T03:00:05.123456-05:00"]],
])("%s is the end of %j", (end, forms) => {
  for (const form of forms) expect(parseVersionSpec(form, NOW).at, form).toBe(local(end));
});

test.each([
  [30 * DAY, ["1M", "1 M", "1mo", "1 Month", "a month ago", "last month"]],
  [MINUTE, ["1m", "1MIN"]],
  [90 * MINUTE, ["1h30m", "1.5h", "1,5 hrs", "1 hour and 30 minutes ago"]],
  [14 * DAY, ["2W", "2 wks", "2.weeks.ago", "two weeks ago"]],
  [DAY, ["yesterday"]],
  [0, ["now"]],
])("%i ms ago is %j", (age, forms) => {
  for (const form of forms) expect(parseVersionSpec(form, NOW).at, form).toBe(NOW - age);
});

test("gc counts from the start of a date", () => {
  expect(parseCutoff("2031-12-01", NOW)).toBe(local("2031-12-01T00:00"));
  expect(parseCutoff("today", NOW)).toBe(local("2031-12-24T00:00"));
  const ages = ["1M", "0", "0m", "10min", "1h1m"].map((age) => NOW - parseCutoff(age, NOW));
  expect(ages).toEqual([30 * DAY, 0, 0, 10 * MINUTE, 61 * MINUTE]);
});

test.each([
  [/months or minutes/, ["6m", "6 m", "1y6m", "6m ago"]],
  [/day first or month first/, ["01/02/2031"]],
  [/not an age/, ["30", "", "-1d", "1.000d", "1e3d", "1H30M", "1/2/31", "30 feb", "1 dec 31"]],
  [/not an age/, ["2031-12-01 25:00", "2031-12-01 9:00 PST", "2031-13", "1ms", "2031"]],
])("gc refuses with %s: %j", (cause, forms) => {
  for (const form of forms) expect(() => parseCutoff(form, NOW), form).toThrow(cause);
});

test("a tag wins over a date of its name, and gc keeps what is younger than a month", async () => {
  const laptop = await machine();
  const repo = await laptop.addRepo("r", { ".a": "first" });
  repo.git("tag", "2099.01.01");
  await laptop.ok("apply");
  laptop.write("~/.a", "second");

  expect((await laptop.ok("show ~/.a --at 2099.01.01")).stdout).toContain("first");
  expect((await laptop.ok("show ~/.a --at 2099.01.02")).stdout).toContain("second");
  expect(await laptop.json("gc --keep 1 --older-than today --dry-run")).toHaveProperty("versions");
  expect(await laptop.json("gc --keep 1 --older-than 1M")).toMatchObject({ versions: 0 });
  expect((await laptop.json("gc --forget ~/.a —dry-run")).error.hint).toBe("write --dry-run");
});
