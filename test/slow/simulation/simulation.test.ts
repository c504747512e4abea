import { test } from "vitest";
import { effort, tally } from "../../support/effort.js";
import { Random } from "../../support/random.js";
import { LAYOUTS } from "./layouts.js";
import { converge } from "./settle.js";
import { chosenFaults, drawFaults, takeStep } from "./steps.js";
import { World } from "./world.js";

// Three hosts share a remote, while their users edit, sync and meet faults at random.
// DOT_TEST_SEED is the first seed, and DOT_TEST_EFFORT multiplies the number of seeds.
// DOT_TEST_FAULTS, such as "purge,git by hand", gives every run just those kinds of fault.
// DOT_TEST_BIN, the absolute path of another build's bin/dot.js, puts that build to the test.

const RUNS = { mirror: 5, chezmoi: 1, bare: 1 };
const STEPS_IN_A_RUN = 16;
// Between them, the five default seeds of a mirror draw every kind of fault.
const firstSeed = Number(process.env.DOT_TEST_SEED ?? 35);
const runs = Object.entries(RUNS).flatMap(([layout, count]) =>
  Array.from({ length: Math.ceil(count * effort) }, (_, index) => [layout, firstSeed + index]),
);

test.each(runs)("three hosts lose nothing and converge: %s, seed %i", async (layout, seed) => {
  const random = new Random(seed);
  const drawn = drawFaults(random);
  const world = new World(random, LAYOUTS[layout], chosenFaults() ?? drawn);
  try {
    await world.start();
    for (let number = 1; number <= STEPS_IN_A_RUN; number++) await takeStep(world, number);
    await converge(world);
  } catch (error) {
    const settings = ["DOT_TEST_BIN", "DOT_TEST_FAULTS"]
      .filter((name) => name in process.env)
      .map((name) => `${name}='${process.env[name]}' `);
    const story = [
      `Seed ${seed}, with the faults: ${world.faults.join(", ") || "none"}`,
      ...world.log,
      error.message,
      `Replay: ${settings.join("")}DOT_TEST_SEED=${seed} npx vitest run test/slow/simulation -t '${layout}, seed ${seed}$'`,
    ];
    throw new Error(story.join("\n"), { cause: error });
  }
  tally(`simulation run: ${layout}`);
});
