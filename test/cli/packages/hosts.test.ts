import { expect, test } from "vitest";
import { bareMachine } from "../../support/fake-managers.js";

/** Two machines with one remote and the profile `laptop`; the first has saved these packages. */
async function twoMachines(versions) {
  const [laptop, desktop] = [await bareMachine(), await bareMachine({}, { name: "desktop" })];
  const remote = laptop.outside.path("remote.git");
  laptop.git("init", "--quiet", "--bare", "--initial-branch=main", remote);
  laptop.npmHas(versions);
  await laptop.ok("packages save");
  await laptop.ok(`repo remote ${remote}`);
  await laptop.ok("sync");
  await desktop.ok(`init ${remote} --profile laptop --trust`);
  return { laptop, desktop };
}

test("hosts that share a list merge their saves, and --host still tells them apart", async () => {
  const { laptop, desktop } = await twoMachines({ eslint: "9.0.0", yarn: "1.0.0" });
  laptop.npmHas({ eslint: "9.0.0", prettier: "3.0.0", yarn: "1.0.0" });
  desktop.npmHas({ eslint: "8.0.0", pnpm: "9.0.0" });
  for (const host of [laptop, desktop]) {
    await host.ok("packages save");
    await host.ok("sync");
  }

  expect(desktop.repo.read("_packages/laptop/npm.txt")).toBe("eslint\npnpm\nprettier\nyarn\n");
  expect(await desktop.packageStates("--host laptop")).toEqual([
    "missing npm prettier",
    "missing npm yarn",
    "extra npm pnpm",
  ]);
  expect((await desktop.json("packages --host laptop --manager npm")).packages).toEqual(
    ["eslint", "prettier", "yarn"].map((name) => ({ manager: "npm", name, version: null })),
  );
});

test("saved packages are in the report and can be queried", async () => {
  const laptop = await bareMachine();
  laptop.npmHas({ yarn: "1.0.0" });
  await laptop.ok("packages save --manager npm");

  const { stdout } = await laptop.ok(["query", "select name, version from packages"]);

  expect((await laptop.json("report")).packages).toMatchObject([{ manager: "npm", name: "yarn" }]);
  expect(stdout).toMatch(/yarn\s+1\.0\.0/);
});
